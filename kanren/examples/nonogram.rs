//! A nonogram: each row and column is a word that its clue's pattern must match.

use kanren::Relation;
use kanren::automata::Machine;
use kanren::prelude::*;

const ROWS: [&[usize]; 9] = [&[3], &[2, 1], &[3, 2], &[2, 2], &[6], &[1, 5], &[6], &[1], &[2]];
const COLUMNS: [&[usize]; 8] = [&[1, 2], &[3, 1], &[1, 5], &[7, 1], &[5], &[3], &[4], &[3]];

/// The cells have blocks of these lengths, with gaps between them.
fn lineo(clue: &[usize], cells: Vec<Var>) -> Goal {
    let blocks: Vec<String> = clue.iter().map(|length| format!("#{{{length}}}")).collect();
    let machine = Machine::from_regex(&format!(r"\.*{}\.*", blocks.join(r"\.+"))).expect("a pattern");
    Relation::new("lineo", machine).call([cells]).expect("one word")
}

/// Every picture that fits the clues, as its rows.
fn pictures() -> impl Iterator<Item = Vec<String>> {
    let width = COLUMNS.len();
    let query = Query::new(width * ROWS.len(), |cells| {
        let rows = ROWS.iter().zip(cells.chunks(width)).map(|(clue, row)| lineo(clue, row.to_vec()));
        let column = |x: usize| cells[x..].iter().step_by(width).copied().collect();
        let columns = COLUMNS.iter().enumerate().map(|(x, clue)| lineo(clue, column(x)));
        solve!(|cells| all(rows), all(columns))
    });
    query.map(move |answer| answer.parts().chunks(width).map(|row| Term::from(row).to_text().unwrap()).collect())
}

fn main() {
    for picture in pictures() {
        println!("{}", picture.join("\n"));
    }
}

#[test]
fn one_picture_fits_its_clues() {
    let [picture] = &Vec::from_iter(pictures())[..] else { panic!("not just one picture") };
    let blocks = |line: &str| Vec::from_iter(line.split('.').map(str::len).filter(|&length| length > 0));
    assert_eq!(Vec::from_iter(picture.iter().map(|row| blocks(row))), ROWS);
    let column = |x: usize| String::from_iter(picture.iter().map(|row| &row[x..=x]));
    assert_eq!(Vec::from_iter((0..COLUMNS.len()).map(|x| blocks(&column(x)))), COLUMNS);
}
