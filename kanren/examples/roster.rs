//! A roster for two weeks. A pattern says what each nurse may work, counts say what each day needs, and as few wishes
//! as can be go unmet.

use kanren::Relation;
use kanren::automata::Machine;
use kanren::int::{counto, minimize, rangeo, sumo};
use kanren::prelude::*;

const NURSES: usize = 7;
const DAYS: usize = 14;

/// A shift is a digit, so that it is both a character of a pattern and an integer to count.
const OFF: i64 = 0;
const EARLY: i64 = 1;
const LATE: i64 = 2;
const NIGHT: i64 = 3;

/// How many nurses each day needs on each shift.
const COVER: [(i64, i64); 3] = [(EARLY, 2), (LATE, 2), (NIGHT, 1)];
/// A nurse, and a day that they have asked to have off. Three want the first Saturday, when only two can be spared.
const WISHES: [(usize, usize); 7] = [(0, 0), (1, 5), (1, 6), (2, 5), (3, 5), (4, 13), (6, 9)];

/// One nurse's shifts, day by day.
type Row = Vec<i64>;

/// The number of wishes that go unmet, and a row for each nurse.
fn plan() -> Result<(i64, Vec<Row>), Box<dyn std::error::Error>> {
    // No shift starts earlier than yesterday's. Nobody works six days or four nights running, or has three days off.
    let forbidden = Machine::from_regex("[0-3]*(21|31|32|[1-3]{6}|3{4}|000)[0-3]*")?;
    let nurseo = Relation::new("nurseo", forbidden.complement()?);

    let rosters = Query::new(1 + NURSES * DAYS, |vars| {
        let (unmet, cells) = (vars[0], &vars[1..]);
        let is_fair = |row: &[Var]| fresh!(|nights| counto(NIGHT, row, nights), rangeo(nights, 1..=3));
        let rows = cells.chunks(DAYS).flat_map(|row| [nurseo.call([row]).expect("one word"), is_fair(row)]);
        let column = |day: usize| Term::from_iter(cells[day..].iter().step_by(DAYS));
        let cover = (0..DAYS).flat_map(|day| COVER.map(|(shift, needed)| counto(shift, column(day), needed)));
        let wished = WISHES.map(|(nurse, day)| cells[nurse * DAYS + day]);
        let cost = fresh!(|met| counto(OFF, wished, met), sumo([met, unmet], WISHES.len() as i64));
        minimize!(unmet, |cells| all(rows), all(cover), cost)
    });
    let best: Vec<i64> = rosters.last().ok_or("no roster keeps all the rules")?.get()?;
    Ok((best[0], best[1..].chunks(DAYS).map(<[i64]>::to_vec).collect()))
}

fn letters(shifts: &[i64]) -> String {
    shifts.iter().map(|&shift| ['-', 'E', 'L', 'N'][shift as usize]).collect()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (unmet, rows) = plan()?;
    for (nurse, row) in rows.iter().enumerate() {
        println!("nurse {nurse}  {}  {}", letters(&row[..7]), letters(&row[7..]));
    }
    println!("wishes not met: {unmet} of {}", WISHES.len());
    Ok(())
}

#[test]
fn the_roster_keeps_the_rules_and_all_wishes_but_one() {
    let (unmet, rows) = plan().unwrap();
    for (day, (shift, needed)) in (0..DAYS).flat_map(|day| COVER.map(|cover| (day, cover))) {
        assert_eq!(rows.iter().filter(|row| row[day] == shift).count() as i64, needed);
    }
    assert_eq!((unmet, WISHES.iter().filter(|&&(nurse, day)| rows[nurse][day] != OFF).count()), (1, 1));
    for row in rows.iter().map(|row| letters(row)) {
        assert!(["LE", "NE", "NL", "NNNN", "---"].iter().all(|run| !row.contains(run)), "{row}");
        assert!(row.split('-').all(|run| run.len() < 6) && (1..=3).contains(&row.matches('N').count()), "{row}");
    }
}
