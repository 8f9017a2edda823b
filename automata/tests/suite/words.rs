//! The algebra of words, and machines from a step function.

use fastrand::Rng;
use kanren_automata::{Alphabet, Atom, Machine, SymbolId, read_formula_in_base};

use crate::model::{Model, formula, strings, word};
use crate::regexes::pattern;

const LETTERS: [&str; 3] = ["a", "b", "c"];

#[test]
fn the_operations_split_words_as_their_definitions_do() {
    fn is_repeated(model: &Model, word: &[usize], times: usize) -> bool {
        let splits = |at| model.accepts_from(0, &word[..at]) && is_repeated(model, &word[at..], times - 1);
        if times == 0 { word.is_empty() } else { (0..=word.len()).any(splits) }
    }
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let (left, right) = (Model::random(&mut rng, 4, 3), Model::random(&mut rng, 4, 3));
        // The right side's alphabet is in the opposite order.
        let (first, second) = (left.machine(&LETTERS), right.machine(&["c", "b", "a"]));
        let (least, most) = (rng.usize(..3), rng.usize(..4));
        let made =
            [first.concatenation(&second), first.reversal(), first.repetition(least..most), first.repetition(least..)];
        let made = made.map(Result::unwrap);
        for symbols in strings(3, 4) {
            let (opposite, backwards): (Vec<_>, Vec<_>) =
                (symbols.iter().map(|symbol| 2 - symbol).collect(), symbols.iter().rev().copied().collect());
            let expected = [
                (0..=symbols.len())
                    .any(|at| left.accepts_from(0, &symbols[..at]) && right.accepts_from(0, &opposite[at..])),
                left.accepts_from(0, &backwards),
                (least..most).any(|times| is_repeated(&left, &symbols, times)),
                (least..=4).any(|times| is_repeated(&left, &symbols, times)),
            ];
            let value = word(symbols.iter().map(|&symbol| LETTERS[symbol]));
            assert_eq!(made.each_ref().map(|machine| machine.accepts(&value)), expected, "{seed} {value}");
        }
    }
}

#[test]
fn the_operations_agree_with_patterns() {
    assert_eq!(pattern("ab?").concatenation(&pattern("[bc]+")), Ok(pattern("ab?[bc]+")));
    assert_eq!(pattern("ab|c").repetition(2..=3), Ok(pattern("(ab|c){2,3}")));
    assert!(pattern("a").repetition(..usize::MAX).unwrap_err().message().contains("limit of 262,144 states"));
    assert!(pattern("[ab]{30}a[ab]*").reversal().unwrap_err().message().contains("limit of 262,144 states"));
    let numbers = formula("n", "n < 3");
    for refused in [numbers.reversal(), numbers.repetition(..), pattern("a").concatenation(&numbers)] {
        assert!(refused.unwrap_err().message().contains("over numerals has no"));
    }
}

#[test]
fn a_step_function_gives_its_tables_machine() {
    for seed in 0..200 {
        let model = Model::random(&mut Rng::with_seed(seed), 6, 3);
        let build = |alphabet| {
            let step = |&state: &usize, symbol: SymbolId| model.rows[state][symbol.index()];
            Machine::from_fn(alphabet, 0, step, |&state| model.accepting[state]).unwrap()
        };
        assert_eq!(build(Alphabet::Words("abc".chars().map(Atom::from).collect())), model.machine(&LETTERS));
        let table = Machine::from_table(&model.table("base 3;", &["0", "1", "2"])).unwrap();
        assert_eq!(build(Alphabet::Digits { base: 3, tracks: 1 }), table);
    }
    let digit_sum = |&sum: &usize, digit: SymbolId| Some((sum + digit.index()) % 9);
    let nines = Machine::from_fn(Alphabet::Digits { base: 10, tracks: 1 }, 0, digit_sum, |&sum| sum == 0);
    assert_eq!(nines.unwrap(), read_formula_in_base("n % 9 == 0", None, 10).unwrap().machine);
}

#[test]
fn a_step_function_is_held_to_the_limits() {
    let letters = |count| Alphabet::Words((0..count).map(Atom::Integer).collect());
    let cases = [
        (Alphabet::Numerals(1), "limit of 262,144 states"),
        (letters(100_000), "limit of 268,435,456 calls"),
        (Alphabet::Numerals(0), "at least one numeral"),
        (Alphabet::Numerals(200), "limit of 8 numerals"),
        (Alphabet::Digits { base: 0, tracks: 1 }, "from 2 to 36"),
        (Alphabet::Digits { base: 36, tracks: 8 }, "tuples of digits"),
        (Alphabet::Words(vec![Atom::from('a'); 2]), "has `a` twice"),
    ];
    for (alphabet, cause) in cases {
        let endless = |&count: &u64, symbol: SymbolId| (symbol.index() == 0).then_some(count + 1);
        let error = Machine::from_fn(alphabet, 0, endless, |_| true).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
}
