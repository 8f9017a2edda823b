//! How many states a system of inequalities must have, found without building it.
//!
//! To build one until it meets a limit takes too long, as each inequality multiplies the states and each variable
//! doubles the symbols. Five shares of a total, each like `3 * (a + b + c + d + e) <= 34 * b`, would keep an
//! unoptimized macro busy for ten seconds, and seven would take twice that even optimized.
//!
//! A state has a carry for each inequality, and the solutions form a cone. The count has three steps:
//!
//! 1. Find a direction that points into the cone.
//! 2. From there, move along each axis to find some faces of the cone. Far out along a face, only its own inequality
//!    is in doubt, so two states with different carries for it are inequivalent.
//! 3. Count the tuples of carries that those faces can have. The digits read so far, taken as fractions, are a point of
//!    the unit cube, and the carries are its image under the factors, rounded. So there is a tuple for each cell of the
//!    integer grid that the cube's image enters.

use num_integer::Integer;

use super::conjunct::Conjunct;
use crate::collections::{CollectVec, sort_by, sort_distinct};
use crate::formula::arithmetic::Constraint;
use crate::{Int, limits};

/// The factors of an inequality, one for each variable. They fit 32 bits, so that nothing here overflows.
type Row = Vec<i128>;

/// The rows that are tested in the search for a direction, before it gives up.
const MOST_TESTS: usize = 1 << 16;

/// Counting takes time exponential in the faces and the variables. To leave some out only lowers the count.
const MOST_COUNTED: usize = 7;

/// A number of states that the minimal machine of all these conjuncts has, or 0 if nothing is known. It does not
/// look for one that cannot be above `of_interest`.
pub(super) fn least_states(conjuncts: &[&Conjunct], of_interest: usize) -> usize {
    let Some(rows) = rows(conjuncts) else { return 0 };
    let carries = rows.iter().map(|row| row.iter().map(|factor| factor.abs()).sum()).fold(1, i128::saturating_mul);
    if rows.is_empty() || carries <= of_interest as i128 {
        return 0;
    }
    let Some(inside) = direction_inside(&rows) else { return 0 };
    let mut faces = Vec::new();
    for axis in 0..inside.len() {
        for sign in [1, -1] {
            if let Some(face) = face_ahead(&rows, &inside, axis, sign) {
                faces.push(face);
            }
        }
    }
    sort_distinct(&mut faces);
    faces.truncate(MOST_COUNTED);
    usize::try_from(cells(&faces, inside.len().min(MOST_COUNTED))).unwrap_or(usize::MAX)
}

/// A row for each conjunct, if all are plain inequalities, apart from any that always hold.
fn rows(conjuncts: &[&Conjunct]) -> Option<Vec<Row>> {
    let (mut terms, mut variables) = (Vec::new(), Vec::new());
    for conjunct in conjuncts {
        match conjunct.plain_constraints()? {
            [] => {}
            [Constraint::Within { term, width: None }] => {
                terms.push(term);
                variables.append(&mut term.unknowns());
            }
            _ => return None,
        }
    }
    sort_distinct(&mut variables);
    limits::TRACKS.check(variables.len()).ok()?;
    let mut rows = vec![Row::new(); terms.len()];
    for (row, term) in rows.iter_mut().zip(terms) {
        for &variable in &variables {
            let factor = term.factor(variable).map_or(Some(0), Int::small)?;
            row.push(i32::try_from(factor).ok()?.into());
        }
    }
    Some(rows)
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
            for (place, factor) in row.iter().enumerate() {
                point[place] = (point[place] + factor).max(1);
            }
            passed = 0;
        } else if passed == rows.len() {
            return Some(point);
        }
    }
    None
}

/// The row that reaches zero along this axis strictly before any other does, and before the variable does.
fn face_ahead<'a>(rows: &'a [Row], inside: &Row, axis: usize, sign: i128) -> Option<&'a Row> {
    let mut walls = rows.iter().map(|row| (dot(row, inside), -sign * row[axis], Some(row))).collect_vec();
    walls.push((inside[axis], -sign, None));
    walls.retain(|&(_, speed, _)| speed > 0);
    sort_by(&mut walls, |(distance, speed, _), (other, its_speed, _)| (distance * its_speed).cmp(&(other * speed)));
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
        let members: Vec<usize> = (0..rows.len()).filter(|row| chosen >> row & 1 == 1).collect_vec();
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

/// A machine is refused on the word of this count, so it is held to machines that are built.
#[cfg(test)]
mod tests {
    use super::super::conjunct::{Condition, Setting};
    use super::*;
    use crate::formula::arithmetic::Step;
    use crate::formula::{ParsedFormula, Source};

    /// The count for a chain of comparisons, and the states of its machine.
    fn proved_and_built(text: &str) -> (usize, usize) {
        let formula = ParsedFormula::parse(&Source { text, ..Source::default() }, &[], None).unwrap();
        let setting = Setting { base: 2, unknowns: &formula.unknowns };
        let conditions = formula.steps.iter().filter_map(|(step, _)| match step {
            Step::Compare(it) => Some(Condition::new(setting, it.constraint.clone(), it.is_negated).unwrap()),
            _ => None,
        });
        let conjuncts: Vec<_> = conditions.map(Conjunct::Condition).collect();
        (least_states(&Vec::from_iter(&conjuncts), 0), formula.read(2).unwrap().machine.states())
    }

    #[test]
    fn shares_are_counted_closely() {
        let text = "2 * (a + b + c) <= 13 * a && 3 * (a + b + c) <= 13 * b && 5 * (a + b + c) <= 13 * c";
        let (proved, built) = proved_and_built(text);
        assert!(proved <= built && 10 * proved > 8 * built, "{proved} of {built}");
    }

    #[test]
    fn inequalities_have_the_states_that_are_proved() {
        let (mut rng, mut close) = (fastrand::Rng::with_seed(42), 0);
        for _ in 0..600 {
            let inequalities = (0..rng.u8(1..=3)).map(|_| {
                let [x, y, z, constant] = [(); 4].map(|()| rng.i32(-6..=7));
                format!("{x} * x + {y} * y + {z} * z >= {constant}")
            });
            let text = Vec::from_iter(inequalities).join(" && ");
            let (proved, built) = proved_and_built(&text);
            assert!(proved <= built, "{text}");
            close += usize::from(4 * proved > built);
        }
        assert!(close > 100, "{close}");
    }
}
