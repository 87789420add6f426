//! Names that differ as text, but that a person would take for one.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

/// The first two names that look alike. A slip in typing would otherwise split a node unseen.
pub(crate) fn find(names: &[String]) -> Option<[usize; 2]> {
    // Numbers and other plain names cannot clash among themselves, so a large file seldom fills this map.
    let mut folded_names = FxHashMap::default();
    let nodes = || names.iter().enumerate();
    nodes()
        .find_map(|(node, name)| {
            let key = Some(folded(name)).filter(|key| key != name)?;
            Some([folded_names.insert(key, node)?, node])
        })
        .or_else(|| nodes().find_map(|(node, name)| Some([node, *folded_names.get(name.as_str())?])))
}

/// Without case, Unicode's variant forms, outer spaces or a final full stop.
fn folded(name: &str) -> Cow<'_, str> {
    let name = name.trim().trim_end_matches('.');
    if name.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase()) {
        name.into()
    } else if name.is_ascii() {
        name.to_ascii_lowercase().into()
    } else {
        name.nfkc().flat_map(char::to_lowercase).collect()
    }
}
