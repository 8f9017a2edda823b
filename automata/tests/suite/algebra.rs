use std::collections::BTreeSet;

use fastrand::Rng;
use kanren_automata::{Alphabet, Atom, Value};

use crate::model::{Model, formula, holds, strings, table, word};

#[test]
fn word_machines_combine_as_sets_of_words_do() {
    let mut rng = Rng::with_seed(5);
    let names = ["a", "b", "c"];
    let words: Vec<_> = strings(3, 6).iter().map(|string| word(string.iter().map(|&i| names[i]))).collect();
    for _ in 0..150 {
        let left = Model::random(&mut rng, 3, 2).machine(&["a", "b"]);
        let labels = [["a", "b"], ["b", "a"], ["c", "a"]][rng.usize(..3)];
        let right = Model::random(&mut rng, 3, 2).machine(&labels);
        let (both, either) = (left.intersection(&right).unwrap(), left.union(&right).unwrap());
        let (only_left, neither) = (left.difference(&right).unwrap(), either.complement().unwrap());
        for word in &words {
            let (l, r) = (left.accepts(word), right.accepts(word));
            assert_eq!([&both, &either, &only_left].map(|it| it.accepts(word)), [l && r, l || r, l && !r]);
            assert!(either.alphabet().size() < 3 || neither.accepts(word) != (l || r));
        }

        let length = |value: &Value| if let Value::Word(atoms) = value { atoms.len() } else { unreachable!() };
        let differs = |word: &&Value| left.accepts(word) != right.accepts(word);
        let found = left.counterexample(&right).unwrap();
        assert_eq!(found.iter().find(differs).map(length), words.iter().find(differs).map(length));
        assert_eq!(found.is_some(), words.iter().any(|word| differs(&word)));

        // Three states accept a word of three to five symbols exactly if they accept infinitely many.
        let members: Vec<_> = words.iter().filter(|word| left.accepts(word)).collect();
        let is_finite = members.iter().all(|word| length(word) < 3);
        assert_eq!((left.is_empty(), left.is_finite()), (members.is_empty(), is_finite));
        assert_eq!(left.count(), is_finite.then(|| members.len().into()));
    }
}

#[test]
fn projections_and_counts_agree_with_sets_of_tuples() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..40 {
        let triples: BTreeSet<_> = (0..rng.u8(1..9)).map(|_| [4, 12, 300].map(|bound| rng.u64(..bound))).collect();
        let cases: Vec<_> = triples.iter().map(|[x, y, z]| format!("x == {x} && y == {y} && z == {z}")).collect();
        let machine = formula("x y z", &cases.join(" || "));
        assert_eq!(machine.count(), Some(triples.len().into()));
        assert_eq!(machine.complement().unwrap().count(), None);

        let pairs: BTreeSet<_> = triples.iter().map(|&[x, y, _]| [y, x]).collect();
        let projection = machine.projection(&[1, 0]).unwrap();
        assert_eq!(projection.count(), Some(pairs.len().into()));
        assert!(pairs.iter().all(|pair| holds(&projection, pair)));
    }
}

#[test]
fn a_counterexample_needs_no_whole_product() {
    let (left, right) = (formula("n", "n % 10_007 == 0"), formula("n", "n % 10_009 == 0"));
    let found = left.counterexample(&right).unwrap().unwrap();
    assert!(["10007", "10009"].contains(&found.to_string().as_str()));
    assert_eq!(left.counterexample(&left), Ok(None));
    let zeros = formula("x y", "x < y").counterexample(&formula("x y", "x <= y")).unwrap().unwrap();
    assert_eq!(zeros.to_string(), "(0, 0)");
}

#[test]
fn alphabets_merge_in_order() {
    let left = table("alphabet b, 1; start s; accept s; s: b => s;");
    let right = table("alphabet a, b; start s; accept s; s: b => s;");
    let atoms = vec![Atom::Symbol("b".into()), Atom::Integer(1), Atom::Symbol("a".into())];
    assert_eq!(left.union(&right).unwrap().alphabet(), &Alphabet::Words(atoms));
    assert_eq!(left.counterexample(&right), Ok(None));
}

#[test]
fn mismatches_are_errors() {
    let (one, two, words) = (formula("x", "x > 1"), formula("x y", "x > y"), table("alphabet a; start s; accept s;"));
    assert!(one.union(&two).unwrap_err().message().contains("one numeral and the other 2 numerals"));
    assert!(words.counterexample(&one).unwrap_err().message().contains("words and the other one numeral"));
    assert!(words.projection(&[0]).unwrap_err().message().contains("no projection"));
    for keep in [&[][..], &[0, 0], &[2]] {
        assert!(two.projection(keep).unwrap_err().message().contains("distinct parameters of 0 to 1"));
    }
    assert!(!holds(&two, &[5]) && !holds(&words, &[0]));
}
