//! Random tabled programs give the answers of a plain fixpoint, each once, and in one order however they are run.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use fastrand::Rng;
use kanren::Facts;
use kanren::prelude::*;
use kanren_tests::sorted;

const RELATIONS: usize = 5;
/// A clause's variables. The first two are its relation's parameters.
const VARS: usize = 4;

type Pairs = BTreeSet<[i64; 2]>;

/// Relations of two parameters over the numbers below `size`.
#[derive(Debug, PartialEq, Eq, Hash)]
struct Program {
    size: i64,
    edges: Vec<[i64; 2]>,
    /// The clauses of each relation. A test names only a relation of a lower stratum.
    relations: Vec<Vec<Vec<Literal>>>,
    strata: [usize; RELATIONS],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Literal {
    Edge([Argument; 2]),
    Call(usize, [Argument; 2]),
    Equal([Argument; 2]),
    Differ([Argument; 2]),
    /// The call as the test of a `conda!`, with a failing alternative.
    Tested(usize, [Argument; 2]),
    /// The call has no answer, or it has one, once its variables have values.
    Lacks(usize, [Argument; 2]),
    Has(usize, [Argument; 2]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Argument {
    Var(usize),
    Number(i64),
}

/// A program, with its numbers as atoms or within lists.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Loaded {
    program: Arc<Program>,
    edges: Facts,
    is_nested: bool,
}

defrel! {
    #[tabled]
    fn relationo(loaded: Loaded, index: usize, x, y) {
        any(loaded.program.relations[index].iter().map(|clause| fresh!(|z, w| {
            // A hidden variable that stayed free could differ from others by leaving the domain.
            let goals = clause.iter().map(|&literal| loaded.goal(literal, [x, y, z, w]));
            let is_named = |index| clause.iter().any(|literal| literal.arguments().contains(&Argument::Var(index)));
            let hidden = [(2, z), (3, w)].into_iter().filter(|&(index, _)| is_named(index));
            all(goals.chain(hidden.map(|(_, var)| loaded.in_domain(var))))
        })))
    }
}

#[test]
fn programs_with_constraints() {
    check(0..100, false);
}

#[test]
fn programs_with_stratified_tests() {
    check(1000..1100, true);
}

fn check(seeds: std::ops::Range<u64>, has_tests: bool) {
    let mut compared = 0;
    for seed in seeds {
        let mut rng = Rng::with_seed(seed);
        let program = Arc::new(Program::random(&mut rng, has_tests));
        let (fixpoint, mut loaded) =
            (program.fixpoint(), Loaded { program, edges: Facts::new([0; 0]), is_nested: rng.bool() });
        loaded.edges = loaded.program.edges.iter().map(|edge| edge.map(|n| loaded.number(n))).collect();
        for (index, pairs) in fixpoint.iter().enumerate() {
            let arguments =
                [0, 1].map(|_| if rng.u8(..4) == 0 { Argument::Number(1) } else { Argument::Var(rng.usize(..2)) });
            let call = |x, y| loaded.goal(Literal::Call(index, arguments), [x, y, x, y]);
            let raw = Vec::from_iter(run!(|x, y| call(x, y)));
            assert_eq!(BTreeSet::from_iter(&raw).len(), raw.len(), "seed {seed}: {raw:?}");

            let query = || run!(|x, y| call(x, y), loaded.in_domain(x), loaded.in_domain(y));
            let answers = Vec::from_iter(query());
            let holds = |&[x, y]: &[i64; 2]| pairs.contains(&arguments.map(|argument| argument.value(&[x, y])));
            let expected = loaded.program.pairs().filter(holds).map(|pair| Term::from(pair.map(|n| loaded.number(n))));
            let found = BTreeSet::from_iter(answers.iter().map(|answer| answer.term().clone()));
            assert_eq!(Vec::from_iter(found), sorted(expected), "seed {seed}, relation {index}");
            compared += answers.len();

            assert_eq!(in_portions(query(), &mut rng), answers, "seed {seed}");
            assert_eq!(Vec::from_iter(query().profiled()), answers, "seed {seed}");
            let mut cramped = query().with_memory_limit(60_000 << (seed % 4));
            let fitting = std::iter::from_fn(|| match cramped.next_within(u64::MAX) {
                Outcome::Answer(answer) => Some(answer),
                _ => None,
            });
            assert!(answers.starts_with(&Vec::from_iter(fitting)), "seed {seed}");
        }
    }
    assert!(compared > 3000, "only {compared} answers");
}

fn in_portions(mut query: Query, rng: &mut Rng) -> Vec<Answer> {
    let mut answers = Vec::new();
    loop {
        match if rng.bool() { query.next_within(rng.u64(1..40)) } else { query.next_for(Duration::ZERO) } {
            Outcome::Answer(answer) => answers.push(answer),
            Outcome::OutOfSteps | Outcome::OutOfTime => {}
            outcome => {
                assert_eq!(outcome, Outcome::Finished);
                return answers;
            }
        }
    }
}

impl Program {
    fn random(rng: &mut Rng, has_tests: bool) -> Program {
        let size = rng.i64(2..8);
        let edges = (0..rng.i64(1..2 * size)).map(|_| [0; 2].map(|_| rng.i64(0..size))).collect();
        let strata = std::array::from_fn(|index| if has_tests { index / 2 } else { 0 });
        let mut program = Program { size, edges, relations: Vec::new(), strata };
        for stratum in strata {
            let clause = |rng: &mut Rng| (0..rng.usize(1..4)).map(|_| program.literal(rng, stratum)).collect();
            let clauses = (0..rng.usize(1..5)).map(|_| clause(rng)).collect();
            program.relations.push(clauses);
        }
        program
    }

    fn literal(&self, rng: &mut Rng, stratum: usize) -> Literal {
        let arguments = [0; 2].map(|_| match rng.u8(..8) {
            0 => Argument::Number(rng.i64(0..self.size)),
            _ => Argument::Var(rng.usize(..VARS)),
        });
        let below = |stratum: usize| self.strata.iter().filter(|&&other| other < stratum).count();
        match rng.u8(..if stratum == 0 { 10 } else { 14 }) {
            0..4 => Literal::Edge(arguments),
            4..8 => Literal::Call(rng.usize(..below(stratum + 1)), arguments),
            8 => Literal::Equal(arguments),
            // Each set of disequalities is an answer of its own, so more numbers would make too many.
            9 if self.size <= 3 => Literal::Differ(arguments),
            9 => Literal::Edge(arguments),
            10 => Literal::Tested(rng.usize(..below(stratum)), arguments),
            11 => Literal::Has(rng.usize(..below(stratum)), arguments),
            _ => Literal::Lacks(rng.usize(..below(stratum)), arguments),
        }
    }

    fn pairs(&self) -> impl Iterator<Item = [i64; 2]> {
        (0..self.size * self.size).map(|n| [n / self.size, n % self.size])
    }

    /// Tries every clause on every assignment until nothing is new, a stratum at a time.
    fn fixpoint(&self) -> Vec<Pairs> {
        let mut known = vec![Pairs::new(); RELATIONS];
        for stratum in 0..RELATIONS {
            let mut has_grown = true;
            while std::mem::take(&mut has_grown) {
                for index in (0..RELATIONS).filter(|&index| self.strata[index] == stratum) {
                    for [x, y] in self.pairs() {
                        let holds = |clause: &Vec<Literal>| self.satisfies(clause, [x, y], &known);
                        if !known[index].contains(&[x, y]) && self.relations[index].iter().any(holds) {
                            has_grown = known[index].insert([x, y]);
                        }
                    }
                }
            }
        }
        known
    }

    fn satisfies(&self, clause: &[Literal], [x, y]: [i64; 2], known: &[Pairs]) -> bool {
        self.pairs().any(|[z, w]| {
            let values = |arguments: [Argument; 2]| arguments.map(|argument| argument.value(&[x, y, z, w]));
            clause.iter().all(|&literal| match literal {
                Literal::Edge(arguments) => self.edges.contains(&values(arguments)),
                Literal::Equal(arguments) => values(arguments)[0] == values(arguments)[1],
                Literal::Differ(arguments) => values(arguments)[0] != values(arguments)[1],
                Literal::Lacks(index, arguments) => !known[index].contains(&values(arguments)),
                Literal::Call(index, arguments)
                | Literal::Tested(index, arguments)
                | Literal::Has(index, arguments) => known[index].contains(&values(arguments)),
            })
        })
    }
}

impl Literal {
    fn arguments(self) -> [Argument; 2] {
        use Literal::*;
        let (Edge(both) | Call(_, both) | Equal(both) | Differ(both) | Tested(_, both) | Lacks(_, both) | Has(_, both)) =
            self;
        both
    }
}

impl Argument {
    fn value(self, vars: &[i64]) -> i64 {
        match self {
            Argument::Var(index) => vars[index],
            Argument::Number(n) => n,
        }
    }
}

impl Loaded {
    fn number(&self, n: i64) -> Term {
        if self.is_nested { list![sym(format!("n{}", n % 2)), list![n]] } else { n.into() }
    }

    fn in_domain(&self, term: impl Into<Term>) -> Goal {
        membero(term, Term::from_iter((0..self.program.size).map(|n| self.number(n))))
    }

    fn goal(&self, literal: Literal, vars: [Var; VARS]) -> Goal {
        let terms = |arguments: [Argument; 2]| {
            arguments.map(|argument| match argument {
                Argument::Var(index) => vars[index].into(),
                Argument::Number(n) => self.number(n),
            })
        };
        let call = |index, [x, y]: [Term; 2]| relationo(self.clone(), index, x, y);
        let known = |arguments| all(terms(arguments).map(|term| self.in_domain(term)));
        match literal {
            Literal::Edge(arguments) => self.edges.goal(terms(arguments)),
            Literal::Call(index, arguments) => call(index, terms(arguments)),
            Literal::Equal(arguments) => eq(&terms(arguments)[0], &terms(arguments)[1]),
            Literal::Differ(arguments) => neq(&terms(arguments)[0], &terms(arguments)[1]),
            Literal::Tested(index, arguments) => conda! { [call(index, terms(arguments))], [fail()] },
            Literal::Has(index, arguments) => all([known(arguments), onceo(call(index, terms(arguments)))]),
            Literal::Lacks(index, arguments) => {
                all([known(arguments), conda! { [call(index, terms(arguments)), fail()], [succeed()] }])
            }
        }
    }
}
