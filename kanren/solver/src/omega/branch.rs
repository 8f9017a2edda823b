//! An integer point of some inequalities, by Hendrik Lenstra's method (1983).
//!
//! A region without an integer point is thin in some direction. So change the unknowns until that is along one of them,
//! and try each of its few values. A region that is thick has a point in its middle slice, or soon after.

use kanren_automata_core::Int;
use kanren_automata_core::collections::{CollectVec, sort_by_key};

use super::eliminate::nearest_zero;
use super::lattice::Lattice;
use super::simplex::Simplex;
use crate::meter::{Boxed, Meter, boxed};

/// Each is a factor for each unknown and then a constant, which must add up to 0 or more. There is at least one.
type Rows = Vec<Vec<Int>>;

/// It recurses once for each unknown, and those are few.
pub(super) fn solve(rows: Rows, meter: &mut Meter) -> Boxed<'_, Option<Vec<Int>>> {
    boxed(async move {
        let unknowns = rows[0].len() - 1;
        let rows = tightened(rows)?;
        meter.spend(16 * rows.len() * unknowns);
        if rows.is_empty() {
            return Some(vec![Int::ZERO; unknowns]);
        }
        if unknowns == 1 {
            return nearest_zero(&rows.iter().map(|row| (&row[0], row[1].clone())).collect_vec())
                .map(|value| vec![value]);
        }
        let mut simplex = Simplex::solve(rows.clone(), unknowns, meter).await?;
        let rounded = simplex.rounded();
        if rows.iter().all(|row| !value(row, &rounded).is_negative()) {
            return Some(rounded);
        }
        let mut widths = Vec::new();
        for (place, row) in rows.iter().enumerate() {
            if let Some(width) = simplex.maximum(row, meter).await {
                widths.push((place, width + Int::ONE));
            }
        }
        if widths.is_empty() { within_a_cube(rows, meter).await } else { boxed(by_slices(rows, widths, meter)).await }
    })
}

/// The least multiple of one unknown, if it has one. `point` is a solution.
pub(super) async fn minimize(
    rows: Rows,
    column: usize,
    factor: &Int,
    point: Vec<Int>,
    meter: &mut Meter,
) -> Option<Int> {
    let negative = multiple(if factor.is_negative() { 1 } else { -1 }, column, point.len());
    let mut simplex = Simplex::solve(rows.clone(), point.len(), meter).await?;
    // The least lies from `low` to `high`. The point in hand may be far off, so the probes gallop up from `low` first.
    let (mut low, mut high) = (-simplex.maximum(&negative, meter).await?, -value(&negative, &point));
    let mut reach = Int::ZERO;
    while low < high {
        let probe = (&low + &reach).min(low.midpoint(&high));
        let (mut within, mut at_most) = (rows.clone(), negative.clone());
        at_most[point.len()] = probe.clone();
        within.push(at_most);
        match solve(within, meter).await {
            Some(point) => high = -value(&negative, &point),
            None => (low, reach) = (probe + Int::ONE, (&reach * &reach + Int::from(4u32)).min(&high - &low)),
        }
    }
    Some(low * factor.abs())
}

fn value(row: &[Int], point: &[Int]) -> Int {
    let mut sum = row[point.len()].clone();
    for (column, value) in point.iter().enumerate() {
        sum += value * &row[column];
    }
    sum
}

/// The row for a multiple of one unknown.
fn multiple(factor: i64, column: usize, unknowns: usize) -> Vec<Int> {
    let mut row = vec![Int::ZERO; unknowns + 1];
    row[column] = factor.into();
    row
}

/// In lowest terms, and without those that always hold. Returns `None` if one never does.
fn tightened(rows: Rows) -> Option<Rows> {
    let mut kept = Rows::new();
    for row in rows {
        let (constant, factors) = row.split_last()?;
        let mut common = Int::ZERO;
        for factor in factors {
            common = common.gcd(factor);
        }
        if !common.is_zero() {
            kept.push(row.iter().map(|entry| entry.div_floor(&common)).collect_vec());
        } else if constant.is_negative() {
            return None;
        }
    }
    Some(kept)
}

/// A region that is unbounded across every row holds a cube of side 1, whose centre rounds to a point of the region
/// (Bromberger and Weidenbach, 2016).
async fn within_a_cube(mut rows: Rows, meter: &mut Meter) -> Option<Vec<Int>> {
    let unknowns = rows[0].len() - 1;
    for row in &mut rows {
        let mut reach = Int::ONE;
        for factor in &row[..unknowns] {
            reach += &factor.abs();
        }
        row[unknowns] -= reach.div_floor(&2u32.into());
    }
    Some(Simplex::solve(rows, unknowns, meter).await.expect("the region holds cubes of any size").rounded())
}

/// `widths` has each row that is bounded, and the number of its values.
async fn by_slices(mut rows: Rows, mut widths: Vec<(usize, Int)>, meter: &mut Meter) -> Option<Vec<Int>> {
    let (count, unknowns) = (rows.len(), rows[0].len() - 1);
    // The columns change these rows too, which then give the old unknowns in terms of the new.
    for column in 0..unknowns {
        rows.push(multiple(1, column, unknowns));
    }
    sort_by_key(&mut widths, |(row, _)| rows[*row].iter().filter(|entry| !entry.is_zero()).count());
    let (mut widest, mut measures) = (&Int::ZERO, Vec::new());
    for (_, width) in &widths {
        widest = widest.max(width);
    }
    for (row, width) in &widths {
        let weight = widest.div_floor(width);
        measures.push((*row, &weight * &weight));
    }
    let mut lattice = Lattice { measures, rows: &mut rows };
    let rank = lattice.separate(unknowns, meter).await;
    lattice.reduce(rank, meter).await;

    let (old_unknowns, column) = (rows.split_off(count), rank - 1);
    let mut simplex = Simplex::solve(rows.clone(), unknowns, meter).await?;
    let high = simplex.maximum(&multiple(1, column, unknowns), meter).await.expect("the bounded rows bound it");
    let low = -simplex.maximum(&multiple(-1, column, unknowns), meter).await.expect("the bounded rows bound it");
    // From the middle outwards, on either side in turn.
    let (mut slice, mut step) = (low.midpoint(&high), Int::ONE);
    while low <= slice && slice <= high {
        let within = |row: &Vec<Int>| {
            let mut row = row.clone();
            let factor = row.remove(column);
            row[unknowns - 1] += &factor * &slice;
            row
        };
        if let Some(mut point) = solve(rows.iter().map(within).collect_vec(), meter).await {
            point.insert(column, slice);
            return Some(old_unknowns.iter().map(|row| value(row, &point)).collect_vec());
        }
        slice += &step;
        step = if step.is_negative() { Int::ONE - step } else { -Int::ONE - step };
    }
    None
}
