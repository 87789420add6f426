//! Sums of doubles that lose nothing to cancellation.

/// The sum to within its last place, and with its true sign. The order of the terms hardly matters.
///
/// It is kept as doubles that do not overlap, which are added from the least to the greatest (Shewchuk 1997).
pub fn exact_sum(terms: impl IntoIterator<Item = f64>) -> f64 {
    let mut parts = Vec::new();
    for mut carry in terms {
        parts.retain_mut(|part| {
            let sum = carry + *part;
            let taken = sum - carry;
            *part = (carry - (sum - taken)) + (*part - taken);
            carry = sum;
            *part != 0.0 && sum.is_finite()
        });
        parts.push(carry);
    }
    parts.iter().sum()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_sign_is_exact() {
        // In floating point ten times 0.1 falls short of 1, and the other sums give exactly 1.
        let past_one = |terms: &[f64]| super::exact_sum(terms.iter().copied().chain([-1.0]));
        assert!(past_one(&[0.1; 10]) > 0.0 && past_one(&[1.0 / 3.0; 3]) < 0.0);
        assert_eq!([past_one(&[0.5, 0.5, 1e-300]), past_one(&[0.25; 4])], [1e-300, 0.0]);
    }
}
