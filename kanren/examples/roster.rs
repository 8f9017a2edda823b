//! A roster for two weeks. Each nurse's row and each day's column is a word of shifts: early, late, night or off.

use kanren::automata::{Alphabet, Atom, Machine, SymbolId};
use kanren::prelude::*;
use kanren::{Relation, chars};

const NURSES: usize = 7;
const DAYS: usize = 14;
/// How many nurses each day needs on each shift.
const COVER: [(char, u8); 4] = [('E', 2), ('L', 2), ('N', 1), ('-', 2)];
/// A nurse, and a day that they have asked to have off.
const WISHES: [(usize, usize); 4] = [(0, 0), (1, 5), (1, 6), (4, 13)];

fn plan() -> Result<Vec<String>, Box<dyn std::error::Error>> {
    // No shift starts earlier than yesterday's. Nobody works six days or four nights running, or has three days off.
    let forbidden = Machine::from_regex("[ELN-]*(LE|NE|NL|[ELN]{6}|N{4}|---)[ELN-]*")?;
    let nurseo = Relation::new("nurseo", forbidden.complement()?);

    // A day's state is how many of each shift are still to be given out.
    let shifts = Alphabet::Words(COVER.map(|(shift, _)| Atom::from(shift)).into());
    let give = |left: &[u8; 4], shift: SymbolId| {
        let mut left = *left;
        left[shift.index()] = left[shift.index()].checked_sub(1)?;
        Some(left)
    };
    let dayo =
        Relation::new("dayo", Machine::from_fn(shifts, COVER.map(|(_, count)| count), give, |left| *left == [0; 4])?);

    let mut query = Query::new(NURSES * DAYS, |cells| {
        let rows = cells.chunks(DAYS).map(|row| nurseo.call([row]).expect("one word"));
        let columns =
            (0..DAYS).map(|day| dayo.call([Term::from_iter(cells[day..].iter().step_by(DAYS))]).expect("one word"));
        let wishes = WISHES.map(|(nurse, day)| eq(list![cells[nurse * DAYS + day]], chars("-")));
        solve!(|cells| all(rows), all(columns), all(wishes))
    });
    let answer = query.next().ok_or("no roster keeps all the rules")?;
    Ok(answer.parts().chunks(DAYS).map(|row| Term::from(row).to_text()).collect::<Result<_, _>>()?)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for (nurse, row) in plan()?.iter().enumerate() {
        println!("nurse {nurse}  {}  {}", &row[..7], &row[7..]);
    }
    Ok(())
}

#[test]
fn the_roster_keeps_the_rules() {
    let rows = plan().unwrap();
    for (day, (shift, count)) in (0..DAYS).flat_map(|day| COVER.map(|cover| (day, cover))) {
        assert_eq!(rows.iter().filter(|row| row[day..].starts_with(shift)).count(), count.into());
    }
    assert!(WISHES.iter().all(|&(nurse, day)| rows[nurse][day..].starts_with('-')));
    for row in &rows {
        assert!(["LE", "NE", "NL", "NNNN", "---"].iter().all(|run| !row.contains(run)), "{row}");
        assert!(row.split('-').all(|run| run.len() < 6), "{row}");
    }
}
