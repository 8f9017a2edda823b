//! A change of unknowns that keeps the integer points, and makes a thin region thin along one of them.
//!
//! It is the LLL algorithm (Lenstra, Lenstra and Lovász, 1982), in the integer form of Benne de Weger (1987).

use kanren_automata_core::Int;

use crate::meter::Meter;

/// Rows whose columns may be swapped, and added to one another.
pub(super) struct Lattice<'a> {
    pub(super) rows: &'a mut [Vec<Int>],
    /// The rows that measure a column's length, each with the square of its weight.
    pub(super) measures: Vec<(usize, Int)>,
}

/// The Gram-Schmidt orthogonalization of the first columns, in integers.
struct Orthogonal {
    /// The Gram determinants of the first 0, 1, 2, ... columns.
    determinants: Vec<Int>,
    /// For each column, its coefficient on each earlier one, times that one's determinant.
    coefficients: Vec<Vec<Int>>,
}

impl Lattice<'_> {
    /// Makes all but the first columns 0 in the measuring rows, and those independent. Returns how many they are.
    pub(super) async fn separate(&mut self, columns: usize, meter: &mut Meter) -> usize {
        let mut rank = 0;
        for measure in 0..self.measures.len() {
            let row = self.measures[measure].0;
            for column in rank + 1..columns {
                while !self.rows[row][column].is_zero() {
                    self.subtract(rank, &self.rows[row][rank].div_round(&self.rows[row][column]), column, meter);
                    self.swap(rank, column);
                    meter.yield_if_due().await;
                }
            }
            rank += usize::from(rank < columns && !self.rows[row][rank].is_zero());
        }
        rank
    }

    /// Makes the first columns, which are independent, short and nearly orthogonal. The last is then about the longest,
    /// so its unknown has about the fewest values.
    pub(super) async fn reduce(&mut self, columns: usize, meter: &mut Meter) {
        let mut basis = Orthogonal { determinants: vec![Int::ONE], coefficients: Vec::new() };
        self.orthogonalize(&mut basis, meter);
        let mut column = 1;
        while column < columns {
            if column == basis.coefficients.len() {
                self.orthogonalize(&mut basis, meter);
            }
            self.shorten(column, column - 1, &mut basis, meter);
            if basis.is_out_of_order(column) {
                self.swap(column - 1, column);
                basis.swap(column, meter);
                column = (column - 1).max(1);
            } else {
                for earlier in (0..column - 1).rev() {
                    self.shorten(column, earlier, &mut basis, meter);
                }
                column += 1;
            }
            meter.yield_if_due().await;
        }
    }

    /// Takes in one more column.
    fn orthogonalize(&self, basis: &mut Orthogonal, meter: &mut Meter) {
        let (column, mut own) = (basis.coefficients.len(), Vec::<Int>::new());
        for other in 0..column + 1 {
            let mut product = Int::ZERO;
            for (row, weight) in &self.measures {
                product += &self.rows[*row][column] * &self.rows[*row][other] * weight;
            }
            let theirs = basis.coefficients.get(other).unwrap_or(&own);
            for earlier in 0..other {
                let (before, after) = (&basis.determinants[earlier], &basis.determinants[earlier + 1]);
                product = (after * &product - &own[earlier] * &theirs[earlier]).div_floor(before);
            }
            meter.spend(4 * product.cost() * (other + self.measures.len()));
            own.push(product);
        }
        basis.determinants.push(own.remove(column));
        basis.coefficients.push(own);
    }

    /// Subtracts the multiple of an earlier column that leaves a column shortest.
    fn shorten(&mut self, column: usize, earlier: usize, basis: &mut Orthogonal, meter: &mut Meter) {
        let times = basis.coefficients[column][earlier].div_round(&basis.determinants[earlier + 1]);
        meter.spend(16 * basis.determinants[earlier + 1].cost());
        if !times.is_zero() {
            self.subtract(column, &times, earlier, meter);
            for place in 0..earlier + 1 {
                let change =
                    &times * basis.coefficients[earlier].get(place).unwrap_or(&basis.determinants[earlier + 1]);
                basis.coefficients[column][place] -= change;
            }
        }
    }

    fn subtract(&mut self, column: usize, times: &Int, other: usize, meter: &mut Meter) {
        for row in self.rows.iter_mut() {
            let change = times * &row[other];
            row[column] -= change;
            meter.spend(4 * row[column].cost());
        }
    }

    fn swap(&mut self, one: usize, other: usize) {
        for row in self.rows.iter_mut() {
            row.swap(one, other);
        }
    }
}

impl Orthogonal {
    /// Whether a column and the one before it fail Lovász's condition.
    fn is_out_of_order(&self, column: usize) -> bool {
        let (before, square) = (&self.determinants[column], &self.swapped_product(column));
        Int::from(4u32) * square < Int::from(3u32) * before * before
    }

    /// What the determinant before a column would become if it changed places, times what it is.
    fn swapped_product(&self, column: usize) -> Int {
        let coefficient = &self.coefficients[column][column - 1];
        &self.determinants[column - 1] * &self.determinants[column + 1] + coefficient * coefficient
    }

    /// A column has changed places with the one before it.
    fn swap(&mut self, column: usize, meter: &mut Meter) {
        let swapped = self.swapped_product(column).div_floor(&self.determinants[column]);
        let coefficient = self.coefficients[column].pop().expect("a column comes before it");
        let (before, after) = (&self.determinants[column], &self.determinants[column + 1]);
        for later in &mut self.coefficients[column + 1..] {
            let old = later[column].clone();
            later[column] = (after * &later[column - 1] - &coefficient * &old).div_floor(before);
            later[column - 1] = (&swapped * &old + &coefficient * &later[column]).div_floor(after);
        }
        meter.spend(16 * swapped.cost() * (self.coefficients.len() - column));
        self.coefficients.swap(column - 1, column);
        self.coefficients[column].push(coefficient);
        self.determinants[column] = swapped;
    }
}
