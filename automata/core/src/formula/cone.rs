//! How many states a system of inequalities must have.
//!
//! A state has a carry for each inequality. Far out along a face of the cone of solutions, only that face's inequality
//! is in doubt, so states whose carries differ there are different. Prefixes give the carries of every cell that the
//! image of the unit cube enters, and those can be counted from the minors of the factors.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::conjunct::Condition;
use super::constraint::Constraint;
use crate::limits;

/// The factors of an inequality, one for each variable. They fit 32 bits, so that nothing here overflows.
type Row = Vec<i128>;

/// The rows that are tested in the search for a direction, before it gives up.
const MOST_TESTS: usize = 1 << 16;

/// Counting takes time exponential in the faces and the variables. To leave some out only lowers the count.
const MOST_COUNTED: usize = 7;

/// A number of states that the minimal machine of all these conditions has, or 0 if nothing is known. It does not
/// look for one that cannot be above `of_interest`.
pub(super) fn least_states(conditions: &[&Condition], of_interest: usize) -> usize {
    let Some(rows) = rows(conditions) else { return 0 };
    let carries = rows.iter().map(|row| row.iter().map(|factor| factor.abs()).sum()).fold(1, i128::saturating_mul);
    if carries <= of_interest as i128 {
        return 0;
    }
    let Some(inside) = direction_inside(&rows) else { return 0 };
    let axes = (0..inside.len()).flat_map(|axis| [(axis, 1), (axis, -1)]);
    let faces: BTreeSet<&Row> = axes.filter_map(|(axis, sign)| face_ahead(&rows, &inside, axis, sign)).collect();
    let faces: Vec<&Row> = faces.into_iter().take(MOST_COUNTED).collect();
    usize::try_from(cells(&faces, inside.len().min(MOST_COUNTED))).unwrap_or(usize::MAX)
}

fn rows(conditions: &[&Condition]) -> Option<Vec<Row>> {
    let terms = conditions.iter().map(|condition| match &condition.constraints[..] {
        [Constraint::Within { term, width: None }] if condition.is_plain() && !condition.is_negated => Some(term),
        _ => None,
    });
    let terms: Vec<_> = terms.collect::<Option<_>>()?;
    let variables: BTreeSet<_> = terms.iter().flat_map(|term| term.factors.keys()).collect();
    limits::TRACKS.check(variables.len()).ok()?;
    let narrow = |factor: Option<&BigInt>| factor.map_or(Some(0), BigInt::to_i32).map(i128::from);
    terms.iter().map(|term| variables.iter().map(|variable| narrow(term.factors.get(variable))).collect()).collect()
}

fn dot(row: &Row, point: &Row) -> i128 {
    row.iter().zip(point).map(|(factor, value)| factor * value).sum()
}

/// Positive values that make every row positive, by Frank Rosenblatt's perceptron (1958).
fn direction_inside(rows: &[Row]) -> Option<Row> {
    let (mut point, mut passed) = (vec![1; rows[0].len()], 0);
    for row in rows.iter().cycle().take(MOST_TESTS) {
        passed += 1;
        if dot(row, &point) <= 0 {
            point.iter_mut().zip(row).for_each(|(value, factor)| *value = (*value + factor).max(1));
            passed = 0;
        } else if passed == rows.len() {
            return Some(point);
        }
    }
    None
}

/// The row that reaches zero along this axis strictly before any other does, and before the variable does.
fn face_ahead<'a>(rows: &'a [Row], inside: &Row, axis: usize, sign: i128) -> Option<&'a Row> {
    let falling = rows.iter().map(|row| (dot(row, inside), -sign * row[axis], Some(row)));
    let mut walls: Vec<_> = falling.chain([(inside[axis], -sign, None)]).filter(|&(_, speed, _)| speed > 0).collect();
    walls.sort_by(|(distance, speed, _), (other, its_speed, _)| (distance * its_speed).cmp(&(other * speed)));
    match walls[..] {
        [(distance, speed, _), (other, its_speed, _), ..] if distance * its_speed == other * speed => None,
        _ => walls.first()?.2,
    }
}

/// The number of cells that the image of the unit cube enters, or a part of that which is past the limit.
///
/// They are the points inside the zonotope of the columns and the unit vectors. Richard Stanley's formula for those,
/// with Ehrhart's reciprocity, has a term for each set of rows and set of columns: the greatest common divisor of its
/// minors that use all those columns, negated if an odd number of rows is left over.
fn cells(rows: &[&Row], columns: usize) -> i128 {
    // For a set of rows and a set of columns, each as bits. It is the minor itself, with its sign, if they are square.
    let mut divisors = vec![vec![0; 1 << columns]; 1 << rows.len()];
    let mut total = 0;
    for chosen in 0..1usize << rows.len() {
        let members: Vec<usize> = (0..rows.len()).filter(|row| chosen >> row & 1 == 1).collect();
        for used in 0..1usize << columns {
            let Some(spare) = chosen.count_ones().checked_sub(used.count_ones()) else { continue };
            let mut divisor = i128::from(used == 0);
            for &row in members.iter().filter(|_| used != 0) {
                let others = &divisors[chosen ^ 1 << row];
                divisor = match spare {
                    0 => rows[row][used.trailing_zeros() as usize] * others[used & (used - 1)] - divisor,
                    _ => divisor.gcd(&others[used]),
                };
            }
            if divisor.abs() > limits::STATES.maximum as i128 {
                return divisor.abs();
            }
            divisors[chosen][used] = divisor;
            total += if spare % 2 == 0 { divisor.abs() } else { -divisor.abs() };
        }
    }
    total
}
