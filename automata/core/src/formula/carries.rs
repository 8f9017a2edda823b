//! How many carries the construction of a binary equation meets.
//!
//! The carries after some number of digits form a sorted list, and one more digit of a variable merges the list with a
//! shifted copy. That is many times quicker than numbering the states, so an equation is refused without delay.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::linear::Linear;

/// A number of states that `digits` meets for `term == 0`. It looks only for one above `of_interest`.
pub(super) fn least_met(term: &Linear, of_interest: usize) -> usize {
    // Adding up a dozen such numbers cannot overflow.
    let narrow = |number: &BigInt| number.to_i64().filter(|_| number.bits() <= 56);
    let factors: Option<Vec<i64>> = term.factors.values().map(narrow).collect();
    let (Some(factors), Some(constant)) = (factors, narrow(&term.constant)) else { return 0 };
    if factors.iter().map(|factor| factor.unsigned_abs()).sum::<u64>() <= of_interest as u64 {
        return 0;
    }
    let (can_rise, can_fall) = (factors.iter().any(|&factor| factor > 0), factors.iter().any(|&factor| factor < 0));
    let goes_on = |rest: i64| rest & 1 == 0 && (can_rise || rest <= 0) && (can_fall || rest >= 0);
    let (mut carries, mut before) = (vec![-constant], 0);
    // The lists grow, and then level off or shrink. To stop at some variable is to give the others a digit 0.
    while carries.len() > before {
        before = carries.len();
        for &factor in &factors {
            carries = with_shifted(&carries, factor);
            // About half of a list goes on.
            if carries.len() > 5 * of_interest / 2 {
                break;
            }
        }
        carries.retain_mut(|rest| goes_on(std::mem::replace(rest, *rest >> 1)));
        if carries.len() > of_interest {
            break;
        }
    }
    carries.len()
}

/// The sorted, distinct numbers, with each of them less `factor`.
fn with_shifted(numbers: &[i64], factor: i64) -> Vec<i64> {
    let mut merged = vec![0; 2 * numbers.len()];
    let (slots, count) = (merged.as_mut_slice(), numbers.len());
    let (mut own, mut shifted, mut done) = (0, 0, 0);
    while own < count || shifted < count {
        let one = if own < count { numbers[own] } else { i64::MAX };
        let other = if shifted < count { numbers[shifted] - factor } else { i64::MAX };
        slots[done] = if one < other { one } else { other };
        (own, shifted, done) = (own + (one <= other) as usize, shifted + (other <= one) as usize, done + 1);
    }
    merged.truncate(done);
    merged
}
