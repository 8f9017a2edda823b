//! Seeded puzzles that are machines over shared cells. Each but the impossible roster is made to have a solution.

use fastrand::Rng;
use kanren::Relation;
use kanren::automata::{Alphabet, Atom, Machine, SymbolId, Value};
use kanren::prelude::*;

/// Cells whose values are integers.
pub struct Puzzle {
    cells: usize,
    lines: Vec<(Machine, Vec<usize>)>,
    different: Vec<(usize, usize)>,
}

impl Puzzle {
    /// The clues of a random picture, with this percentage of its cells filled.
    pub fn nonogram(size: usize, percent: u8, seed: u64) -> Puzzle {
        let mut rng = Rng::with_seed(seed);
        let picture: Vec<bool> = (0..size * size).map(|_| rng.u8(..100) < percent).collect();
        let line = |cells: Vec<usize>| {
            let blocks = cells.split(|&cell| !picture[cell]).filter(|block| !block.is_empty());
            let blocks: Vec<String> = blocks.map(|block| format!("1{{{}}}", block.len())).collect();
            (Machine::from_regex(&format!("0*{}0*", blocks.join("0+"))).unwrap(), cells)
        };
        Puzzle { cells: size * size, lines: grid(size, size).map(line).collect(), different: Vec::new() }
    }

    /// A board that is cut at random into pieces of about five cells, which must be put back without turning them.
    pub fn tiling(width: usize, height: usize, seed: u64) -> Puzzle {
        let (mut rng, cells) = (Rng::with_seed(seed), width * height);
        let (mut is_free, mut pieces) = (vec![true; cells], Vec::new());
        while let Some(first) = is_free.iter().position(|&is_free| is_free) {
            let mut piece = vec![first];
            is_free[first] = false;
            for _ in 0..40 {
                let from = piece[rng.usize(..piece.len())];
                let to = [from + 1, from + width, from.max(1) - 1][rng.usize(..3)];
                let is_beside = to < cells && (to / width == from / width || to % width == from % width);
                if piece.len() < 5 && is_beside && std::mem::take(&mut is_free[to]) {
                    piece.push(to);
                }
            }
            pieces.push(piece);
        }
        let line = |(own, piece): (usize, &Vec<usize>)| {
            let fits = |at: &usize| {
                piece.iter().all(|cell| {
                    at + cell - piece[0] < cells && (at % width + cell % width).wrapping_sub(piece[0] % width) < width
                })
            };
            // A state is the cells read, and where the piece began.
            let step = |&(read, at): &(usize, Option<usize>), symbol: SymbolId| {
                let at = at.or(Some(read).filter(|at| symbol.index() == own && fits(at)));
                let is_covered = at.is_some_and(|at| piece.contains(&(read - at + piece[0])));
                (read < cells && is_covered == (symbol.index() == own)).then_some((read + 1, at))
            };
            let machine =
                Machine::from_fn(integers(pieces.len()), (0, None), step, |&(read, at)| read == cells && at.is_some());
            (machine.unwrap(), (0..cells).collect())
        };
        Puzzle { cells, lines: pieces.iter().enumerate().map(line).collect(), different: Vec::new() }
    }

    /// Shifts are early, late, night and off. No shift starts earlier than yesterday's, and runs are limited.
    pub fn roster(days: usize, cover: [usize; 4]) -> Puzzle {
        let forbidden = Machine::from_regex("[0-3]*(10|2[01]|[0-2]{6}|2{4}|333|3[0-2]3)[0-3]*").unwrap();
        let give = |left: &[usize; 4], shift: SymbolId| {
            let mut left = *left;
            left[shift.index()] = left[shift.index()].checked_sub(1)?;
            Some(left)
        };
        let (nurse, nurses) = (forbidden.complement().unwrap(), cover.iter().sum());
        let day = Machine::from_fn(integers(4), cover, give, |left| *left == [0; 4]).unwrap();
        let lines = grid(days, nurses)
            .enumerate()
            .map(|(line, cells)| (if line < nurses { &nurse } else { &day }.clone(), cells));
        Puzzle { cells: nurses * days, lines: lines.collect(), different: Vec::new() }
    }

    /// A shuffled Latin square with this percentage of holes.
    pub fn latin_square(size: usize, percent: u8, seed: u64) -> Puzzle {
        let mut rng = Rng::with_seed(seed);
        let [rows, columns] = [(); 2].map(|()| {
            let mut order = Vec::from_iter(0..size);
            rng.shuffle(&mut order);
            order
        });
        let one = |symbols: &str| {
            Machine::from_table(&format!("alphabet 0..={}; start s; accept t; s: {symbols} => t;", size - 1)).unwrap()
        };
        let (any, each) = (one("_"), Vec::from_iter((0..size).map(|value| one(&value.to_string()))));
        let given = |cell: usize| {
            (
                if rng.u8(..100) < percent { &any } else { &each[(rows[cell / size] + columns[cell % size]) % size] }
                    .clone(),
                vec![cell],
            )
        };
        let pairs = |line: Vec<usize>| {
            Vec::from_iter((0..size).flat_map(|a| (0..a).map(move |b| (a, b))).map(|(a, b)| (line[a], line[b])))
        };
        Puzzle {
            cells: size * size,
            lines: (0..size * size).map(given).collect(),
            different: grid(size, size).flat_map(pairs).collect(),
        }
    }

    /// The first solution, if there is one.
    pub fn solve(&self) -> Option<Vec<i64>> {
        let mut query = Query::new(self.cells, |cells| {
            let line = |(machine, places): &(Machine, Vec<usize>)| {
                Relation::new("lineo", machine.clone())
                    .call([Term::from_iter(places.iter().map(|&place| cells[place]))])
                    .unwrap()
            };
            solve!(
                |cells| all(self.lines.iter().map(line)),
                all(self.different.iter().map(|&(a, b)| neq(cells[a], cells[b])))
            )
        });
        Some(query.next()?.parts().iter().map(|value| value.to_int().unwrap()).collect())
    }

    /// Runs each machine on its cells.
    pub fn is_solved_by(&self, values: &[i64]) -> bool {
        let word = |places: &[usize]| Value::Word(places.iter().map(|&place| Atom::Integer(values[place])).collect());
        self.lines.iter().all(|(machine, places)| machine.accepts(&word(places)))
            && self.different.iter().all(|&(a, b)| values[a] != values[b])
    }
}

/// The cells of each row, and then of each column.
fn grid(width: usize, height: usize) -> impl Iterator<Item = Vec<usize>> {
    let rows = (0..height).map(move |y| (y * width..(y + 1) * width).collect());
    rows.chain((0..width).map(move |x| (x..width * height).step_by(width).collect()))
}

fn integers(count: usize) -> Alphabet {
    Alphabet::Words((0..count as i64).map(Atom::Integer).collect())
}
