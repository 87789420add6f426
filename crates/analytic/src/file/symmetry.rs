//! The automorphisms that a member's indices show.
//!
//! An index that stands bare in a subscript ties together all the subscripts in which it does. Swapping, rotating or
//! reversing the values of all of those at once is then likely to keep the links. Each guess counts only if it does.

use fdc_graph::Network;
use fdc_graph::symmetry::{Orbits, Permutation};
use indexmap::IndexSet;
use petgraph::unionfind::UnionFind;

use super::member::Member;

/// A kind of node, and one of its subscripts.
type Slot = (usize, usize);

impl Member {
    /// Automorphisms of its graph. For an index whose values are interchangeable, they generate every order of them.
    pub fn automorphisms(&self, graph: &Network) -> Vec<Permutation> {
        let mut found = Vec::new();
        for slots in self.tied_slots() {
            let values = || self.nodes.iter().flat_map(|key| places(key, &slots).map(|place| key[place]));
            let Some((first, last)) = values().min().zip(values().max()) else { continue };
            let swap = |value| if value <= first + 1 { 2 * first + 1 - value } else { value };
            let rotate = |value| if value == last { first } else { value + 1 };
            let checked = |image: &dyn Fn(i64) -> i64| {
                let guess = self.permutation(&slots, image).filter(|guess| !guess.is_empty());
                guess.filter(|guess| Orbits::generated(graph, std::slice::from_ref(guess)).is_ok())
            };
            // A swap and a rotation generate every order, the reverse one too.
            found.extend(checked(&swap).or_else(|| checked(&|value| first + last - value)));
            found.extend(checked(&rotate));
        }
        found
    }

    fn tied_slots(&self) -> Vec<Vec<Slot>> {
        let (mut slots, mut ties) = (IndexSet::new(), Vec::new());
        for link in &self.family.links {
            for (slot, subscript) in link.subscripts() {
                ties.extend(link.bare_index(subscript).map(|index| (slots.insert_full(slot).0, index)));
            }
        }
        let mut sets = UnionFind::new(slots.len() + self.family.s());
        ties.into_iter().for_each(|(slot, index)| _ = sets.union(slot, slots.len() + index));
        let mut groups = vec![Vec::new(); sets.len()];
        slots.iter().enumerate().for_each(|(place, &slot)| groups[sets.find(place)].push(slot));
        groups.retain(|group| !group.is_empty());
        groups
    }

    /// What a change of the values in these slots does to the nodes, unless it leads to a node that does not exist.
    fn permutation(&self, slots: &[Slot], image: &dyn Fn(i64) -> i64) -> Option<Permutation> {
        let mut moved = Vec::new();
        let image_of = |(node, key): (usize, &Vec<i64>)| {
            moved.clone_from(key);
            places(key, slots).for_each(|place| moved[place] = image(key[place]));
            if moved == *key { Some(Some(node)) } else { self.nodes.get_index_of(&moved).map(Some) }
        };
        let mut images: Vec<_> = self.nodes.iter().enumerate().map(image_of).collect::<Option<_>>()?;
        let cycle = |mut node: usize| -> Vec<_> {
            std::iter::from_fn(|| images[node].take().map(|next| std::mem::replace(&mut node, next)))
                .collect()
        };
        Some((0..self.nodes.len()).map(cycle).filter(|cycle| cycle.len() > 1).collect())
    }
}

/// Where a node's key has the subscripts of these slots.
fn places(key: &[i64], slots: &[Slot]) -> impl Iterator<Item = usize> {
    slots.iter().filter(|slot| slot.0 as i64 == key[0]).map(|slot| 1 + slot.1)
}
