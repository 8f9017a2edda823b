//! `solve!`, and the check that every answer stands for something.

use kanren::automata::{Alphabet, Atom, Machine, SymbolId};
use kanren::prelude::*;
use kanren::{Answers, Relation, chars};
use kanren_tests::puzzles::Puzzle;
use kanren_tests::{numbers, on_stack, printed, sorted};

dfa_relation! {
    fn lesso(x, y) where x < y;
    fn sumo(x, y, z) where x + y == z;
    fn div7o(n) where n % 7 == 0;
    fn smallo(n) where n < 100;
    fn safeo(rows: usize, x, y) where x < 8 && y < 8 && x != y && x + rows != y && y + rows != x;
    fn eveno(n) { start first; accept first, even; first: 0 => even; even: _ => even; }
    fn oddo(n) { start first; accept odd; first: 1 => odd; odd: _ => odd; }
    fn threeo(n) where n % 3 == 0;
    fn one_past_threeo(n) where n % 3 == 1;
    fn colouro(word) { alphabet red, green, blue; start s; accept t; s: _ => t; }
    fn pairso(text) = regex("(ab)*");
    fn tripleso(text) = regex("(...)*");

    #[answers(deferred)]
    fn bito(n) where n < 2;
    #[answers(deferred)]
    fn beforeo(x, y) where x < y;
}

defrel! {
    /// `total` is 1 + 2 + ... + n.
    fn triangleo(n, total) {
        conde! {
            [eq(n, num(0)), eq(total, num(0))],
            [fresh!(|m, rest| sumo(m, num(1), n), triangleo(m, rest), sumo(rest, n, total))],
        }
    }
}

fn chain(vars: &[Var], link: impl Fn(Var, Var) -> Goal) -> Goal {
    all(vars.windows(2).map(|pair| link(pair[0], pair[1])))
}

fn colouring(cells: &[Var], pairs: impl IntoIterator<Item = (usize, usize)>) -> Goal {
    all(cells.iter().map(|cell| colouro(list![cell])).chain(pairs.into_iter().map(|(a, b)| neq(cells[a], cells[b]))))
}

#[test]
fn contradictions_end_however_large_the_numbers_may_be() {
    assert_eq!(run!(|x, y| solve!(|x, y| lesso(x, y), lesso(y, x))).count(), 0);
    assert_eq!(run!(|x| solve!(|x| eveno(x), oddo(x))).count(), 0);
    assert_eq!(run!(|x| solve!(|x| fresh!(|y| sumo(y, y, x), oddo(x)))).count(), 0);
    assert_eq!(run!(|x, y| solve!(|x, y| sumo(x, num(0), y), neq(x, y))).count(), 0);
    assert_eq!(run!(|t| solve!(|t| lesso(list![1, 0, 1; t], t))).count(), 0);
    assert_eq!(Query::new(200, |vars| solve!(|vars| chain(vars, lesso), lesso(vars[199], vars[0]))).count(), 0);
    assert_eq!(Query::new(200, |bits| solve!(|bits| threeo(bits), one_past_threeo(bits))).count(), 0);
}

#[test]
fn a_cycle_of_bare_tables_ends() {
    let less = Relation::new("lesso", lesso::machine());
    let link = |x, y| less.call([x, y]).unwrap();
    assert_eq!(Query::new(8, |vars| solve!(|vars| chain(vars, link), link(vars[7], vars[0]))).count(), 0);
}

#[test]
fn one_numeral_counts_upwards_even_if_it_is_partly_known() {
    let found = run!(|n| fresh!(|a, b, t| eq(n, list![a, 1, b; t])), solve!(|n| div7o(n)));
    assert_eq!(numbers(found.take(30)), Vec::from_iter((4..).filter(|n| n % 7 == 0 && n & 2 != 0).take(30)));
    let found = run!(|n| fresh_vars(9, |bits| eq(n, bits)), solve!(|n| div7o(n), oddo(n)));
    assert_eq!(numbers(found), Vec::from_iter((256..512).filter(|n| n % 14 == 7)));
}

#[test]
fn one_word_goes_by_length_and_then_by_alphabet() {
    let found = run!(|text| solve!(|text| pairso(text), tripleso(text)));
    assert_eq!(Vec::from_iter(found.take(3).map(|it| it.to_text().unwrap())), ["", "ababab", "abababababab"]);
    let short = Relation::new("shorto", Machine::from_regex("[ab]{0,2}").unwrap());
    let found = run!(|text| solve!(|text| short.call([text]).unwrap(), neq(text, chars("ab"))));
    assert_eq!(Vec::from_iter(found.map(|it| it.to_text().unwrap())), ["", "a", "b", "aa", "ba", "bb"]);
}

#[test]
fn endless_answers_of_several_numerals_leave_none_out() {
    let wanted = sorted((0..6).flat_map(|y| (0..y).map(move |x| list![num(x), num(y)])));
    let found: Vec<Term> = run!(|x, y| solve!(|x, y| lesso(x, y))).take(500).map(|it| it.term().clone()).collect();
    assert!(wanted.iter().all(|pair| found.iter().filter(|it| *it == pair).count() == 1));
}

#[test]
fn other_variables_stay_constrained() {
    assert_eq!(printed(run!(|x, y| solve!(|x| lesso(x, num(1)), lesso(x, y)))), ["((() _.0) (lesso () _.0))"]);
    assert_eq!(numbers(run!(|y| fresh!(|x| solve!(|x| lesso(y, x), lesso(x, num(3)))), label(y))), [0, 0, 1]);
    assert_eq!(printed(run!(|q| solve!(|q| neq(q, 1)))), ["(_.0 (=/= ((_.0 1))))"]);
}

#[test]
fn a_recursion_on_known_numbers_ends_as_it_does_outside() {
    assert_eq!(numbers(run!(|q| solve!(|q| triangleo(num(10), q)))), [55]);
    assert_eq!(
        sorted(numbers(run!(|q| solve!(|q| smallo(q), div7o(q), olego(q))))),
        Vec::from_iter((0..100).step_by(7))
    );
}

#[test]
fn it_nests_and_ends_its_deferral() {
    let nested = run!(|x, y| solve!(|y| solve!(|x| lesso(x, num(2))), lesso(y, x)));
    assert_eq!(printed(nested), ["((1) ())"]);
    assert_eq!(run!(|x, y| solve!(|x| lesso(x, num(2))), lesso(y, num(3))).count(), 6);
}

#[test]
fn every_answer_stands_for_something() {
    assert!(!holds(fresh!(|x| bito(x), neq(x, num(0)), neq(x, num(1)))));
    assert!(!holds(fresh!(|x, y, z| bito(x), bito(y), bito(z), neq(x, y), neq(y, z), neq(x, z))));
    assert!(holds(fresh!(|x, y| bito(x), bito(y), neq(x, y))));
    assert!(!holds(fresh!(|x| bito(x), absento(list![], x))));
    assert_eq!(run!(|x, y| beforeo(x, y), beforeo(y, x)).count(), 0);
    assert_eq!(run!(|q| solve!(|q| div7o(q), fresh!(|x| lesso(x, x)))).count(), 0);
    // What one `solve!` has proved is in doubt again after a later goal.
    assert!(!holds(fresh!(|x| solve!(|| lesso(x, num(1))), neq(x, num(0)))));
}

#[test]
fn a_disequality_counts_from_each_of_its_variables() {
    let goal = |x: Var, y: Var| all([bito(y), neq(y, num(0)), bito(x), neq(list![y, x], list![num(1), num(0)])]);
    assert_eq!(numbers(run!(|x| fresh!(|y| goal(x, y), solve!(||), solve!(|x|)))), [1]);
}

#[test]
fn label_takes_several_parameters_from_left_to_right() {
    let less = Relation::new("lesso", lesso::machine()).with_answers(Answers::Deferred).unwrap();
    let found = run!(|x, y| less.call([x, y]).unwrap(), beforeo(y, num(3)), label(list![x, y]));
    assert_eq!(sorted(printed(found)), ["(() (0 1))", "(() (1))", "((1) (0 1))"]);
}

#[test]
fn colourings_are_counted() {
    // A cycle of n has 2^n + 2 colourings with three colours, if n is even.
    assert_eq!(
        Query::new(10, |cells| solve!(|cells| colouring(cells, (0..10).map(|i| (i, (i + 1) % 10))))).count(),
        1026
    );
}

#[test]
fn more_pigeons_than_holes() {
    let hole = Relation::new("holeo", Machine::from_table("alphabet 1..=30; start s; accept t; s: _ => t;").unwrap());
    let apart = |cells: &[Var]| all((0..31).flat_map(|a| (0..a).map(move |b| neq(cells[a], cells[b]))));
    let query =
        Query::new(31, |cells| solve!(|cells| all(cells.iter().map(|it| hole.call([[it]]).unwrap())), apart(cells)));
    assert_eq!(query.count(), 0);
}

#[test]
fn ten_thousand_constraints_on_a_small_stack() {
    on_stack(256 << 10, || {
        let mut query = Query::new(10_000, |vars| solve!(|vars| chain(vars, lesso), lesso(vars[9_999], num(10_000))));
        assert!(query.next().unwrap().parts().iter().map(|part| part.to_u64().unwrap()).eq(0..10_000));
        assert_eq!(query.next(), None);

        let mut query =
            Query::new(5_000, |cells| solve!(|cells| colouring(cells, (0..5_000).map(|i| (i, (i + 1) % 5_000)))));
        assert!(query.next().unwrap().parts().windows(2).all(|pair| pair[0] != pair[1]));
    });
}

#[test]
fn a_hopeless_system_gives_way() {
    let apart = |vars: &[Var]| all((0..40).flat_map(|a| (0..a).map(move |b| neq(vars[a], vars[b]))));
    // Forty even numbers below 78 that all differ.
    let hopeless =
        |vars: &[Var]| solve!(|vars| apart(vars), all(vars.iter().flat_map(|&n| [eveno(n), lesso(n, num(78))])));
    assert_eq!(Query::new(40, hopeless).next_within(200), Outcome::OutOfSteps);
    let mut either = run!(|q| conde! { [fresh_vars(40, hopeless)], [eq(q, sym("other"))] });
    assert_eq!(either.next().unwrap().to_string(), "other");
}

#[test]
fn the_order_does_not_depend_on_the_budget() {
    let start = || run!(|x, y, z| solve!(|x, y, z| sumo(x, y, z), lesso(x, y), div7o(z), smallo(z)));
    let mut slow = start();
    let outcomes = std::iter::repeat_with(|| slow.next_within(1)).take_while(|it| *it != Outcome::Finished);
    let answers = outcomes.filter_map(|it| if let Outcome::Answer(answer) = it { Some(answer) } else { None });
    assert_eq!(printed(answers), printed(start()));
}

#[test]
fn puzzles_that_take_search() {
    for seed in 0..4 {
        for puzzle in [Puzzle::nonogram(16, 35, seed), Puzzle::tiling(8, 6, seed), Puzzle::latin_square(14, 55, seed)] {
            assert!(puzzle.is_solved_by(&puzzle.solve().unwrap()), "seed {seed}");
        }
    }
    let roster = Puzzle::roster(21, [3, 2, 2, 3]);
    assert!(roster.is_solved_by(&roster.solve().unwrap()));
    // Nobody may work six days running, so seven nurses need more than one off each day.
    assert_eq!(Puzzle::roster(14, [3, 2, 1, 1]).solve(), None);
}

#[test]
fn all_solutions_survive_learning() {
    // A clue of one cell in each row and column leaves the permutations.
    let one = Relation::new("oneo", Machine::from_regex("0*10*").unwrap());
    let query = Query::new(49, |cells| {
        let columns = (0..7).map(|x| Term::from_iter(cells[x..].iter().step_by(7)));
        solve!(|cells| all(cells.chunks(7).map(Term::from).chain(columns).map(|line| one.call([line]).unwrap())))
    });
    assert_eq!(query.count(), 5_040);

    // Queens, as numerals and as cells with a table for each pair of rows.
    let query = Query::new(8, |rows| {
        let safe = |(a, b): (usize, usize)| {
            let step = |&(read, first): &(u8, usize), column: SymbolId| match read {
                0 => Some((1, column.index())),
                _ => (read == 1 && ![0, a - b].contains(&first.abs_diff(column.index()))).then_some((2, 0)),
            };
            let machine =
                Machine::from_fn(Alphabet::Words((0..8).map(Atom::Integer).collect()), (0, 0), step, |it| it.0 == 2);
            Relation::new("safeo", machine.unwrap()).call([[rows[a], rows[b]]]).unwrap()
        };
        solve!(|rows| all((0..8).flat_map(|a| (0..a).map(move |b| (a, b))).map(safe)))
    });
    assert_eq!(query.count(), 92);
    let query = Query::new(8, |rows| {
        let pairs = (0..8).flat_map(|a| (0..a).map(move |b| (a, b)));
        solve!(|rows| all(pairs.map(|(a, b)| safeo(a - b, rows[a], rows[b]))))
    });
    assert_eq!(query.count(), 92);
}
