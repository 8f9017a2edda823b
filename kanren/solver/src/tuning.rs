//! The numbers that trade one cost against another. None of them changes which answers there are.
//!
//! *Work* is what a [`Meter`](crate::meter::Meter) counts.

/// The work between two yields, which is one step of a query.
pub(crate) const QUANTUM: u64 = 4096;

// Restarts, and the choice of the next decision.

/// The conflicts between two restarts are this many times a term of Luby's sequence.
pub(crate) const RESTART_UNIT: u64 = 16;
/// The strategies for picking a variable get work in these proportions.
pub(crate) const ACTIVITY_SHARE: u64 = 12;
pub(crate) const IN_ORDER_SHARE: u64 = 2;
pub(crate) const FIRST_FAIL_SHARE: u64 = 1;
pub(crate) const BACKTRACKING_SHARE: u64 = 4;
/// Activity's share instead, if most variables are the guards of constraints.
pub(crate) const ACTIVITY_SHARE_AMONG_CASES: u64 = 64;
/// What a conflict counts for, once there has been another.
pub(crate) const ACTIVITY_DECAY: f64 = 0.75;
/// First-fail compares so many unfixed variables, and looks at no more than so many to find them.
pub(crate) const FIRST_FAIL_CANDIDATES: usize = 128;
pub(crate) const FIRST_FAIL_REACH: usize = 512;
/// A domain that is no wider than this is tried value by value, and never halved.
pub(crate) const UNHALVED_WIDTH: u64 = 8;
/// Backtracking takes the greatest value first only of a variable with at most so many.
pub(crate) const GREATEST_FIRST_VALUES: u64 = 1024;

// Learned clauses.

/// A learned clause with no more glue than this is never forgotten.
pub(crate) const LASTING_GLUE: u32 = 2;
/// The conflicts before clauses are first forgotten, and how many more before each next time.
pub(crate) const REDUCTION_CONFLICTS: u64 = 2000;
pub(crate) const REDUCTION_CONFLICTS_GROWTH: u64 = 300;
/// They are forgotten sooner if the large values of bounds have grown by so many bytes.
pub(crate) const REDUCTION_LARGE_BYTES: usize = 1 << 19;
/// Likewise if memory is short, and the clauses have doubled and grown by so many bytes more.
pub(crate) const REDUCTION_CLAUSE_BYTES: usize = 1 << 16;
/// How many reasons deep a literal is followed, to see whether a clause can do without it.
pub(crate) const MINIMIZING_DEPTH: u32 = 16;

// Bounds that creep, and the leaps that end it.

/// Bounds creep when the propagators that narrow them have each done that so many times, on average.
pub(crate) const CREEP_LAPS: usize = 12;
/// A domain that is no wider than this is left to creep to its end.
pub(crate) const CREEP_WIDTH: u64 = 4096;
/// The most leaps between two decisions.
pub(crate) const MOST_LEAPS: u32 = 6;
/// The leaps that come to nothing may take this work, plus all work so far over this divisor.
pub(crate) const LEAP_ALLOWANCE: u64 = 1 << 21;
pub(crate) const LEAP_DIVISOR: u64 = 4;

// Propagators.

/// Graphs over the same cells are joined if no layer of their product has this many more nodes than both together.
pub(crate) const JOINED_WIDTH: usize = 256;
/// The moves that unrolling an automaton over some bounds may try, and how many more for each digit.
pub(crate) const UNROLLING_MOVES: usize = 1 << 17;
pub(crate) const UNROLLING_MOVES_PER_DIGIT: usize = 256;
/// The moves that may be tried in looking for a member of a language that is longer than a bound.
pub(crate) const LONGER_MEMBER_MOVES: usize = 1 << 21;
/// The most languages that one constraint keeps.
pub(crate) const KEPT_LANGUAGES: usize = 256;
/// After a run a redundant propagator rests for as long again, for each so many runs that inferred nothing.
pub(crate) const IDLE_RUNS_PER_REST: u64 = 16;
/// The most entries in the tableau of a linear relaxation.
pub(crate) const TABLEAU_ENTRIES: usize = 1 << 20;
/// The work of one run of the simplex method, after which it lets the search yield.
pub(crate) const TABLEAU_WORK: u64 = 1 << 17;
/// The pivots for each row, after which the tableau begins afresh.
pub(crate) const PIVOTS_PER_ROW: usize = 200;
/// How large the terms of a cut are made, all together. That leaves room in a word for rounding and slack.
pub(crate) const CUT_MAGNITUDE: f64 = 1e17;

// Building the model.

/// A number with at most so many values can have a literal for each, as long as all those stay within a total.
pub(crate) const ENCODED_VALUES: i64 = 1024;
pub(crate) const ENCODED_TOTAL: usize = 1 << 19;
/// A term of a long sum has an activity, as a Boolean does, if it is no wider than this.
pub(crate) const ACTIVE_WIDTH: u64 = 256;
/// A sum with more terms than this is split into parts, each of so many terms.
pub(crate) const LONGEST_SUM: usize = 2048;
pub(crate) const TERMS_OF_A_PART: usize = 64;
/// Up to so many wide integers that all differ are also ordered pair by pair, which a proof can follow.
pub(crate) const ORDERED_GROUP: usize = 24;
/// The smallest clique to look for Hall intervals in.
pub(crate) const LEAST_HALL_GROUP: usize = 4;
/// The smallest clique whose values are probed, and the most values that it may have for that.
pub(crate) const LEAST_PROBED_GROUP: usize = 6;
pub(crate) const MOST_PROBES: usize = 1 << 14;
/// The most moves in the intersection of one number's languages.
pub(crate) const JOINED_MOVES: usize = 1 << 16;

// The Omega test.

/// In each pass, how many rows eliminating one unknown may add.
pub(crate) const OMEGA_GROWTHS: [usize; 2] = [0, 4];
/// The most entries in the matrix of what elimination leaves.
pub(crate) const OMEGA_CORE_ENTRIES: usize = 1 << 14;
/// What writing one term costs.
pub(crate) const OMEGA_TERM_WORK: usize = 16;
pub(crate) const OMEGA_TERM_BYTES: usize = 48;

// The search, and the proof beside it.

/// Before a proof begins, the search has so many quanta, plus so many times the work of building its model.
pub(crate) const HEAD_START: u64 = 16;
pub(crate) const HEAD_START_PER_MODEL: u64 = 8;
/// The search's turns for each of the proof's, if no domain is wider than this.
pub(crate) const NARROW_TURNS: u32 = 32;
pub(crate) const NARROW_WIDTH: u64 = 1 << 16;
/// Its turns if some domain is wider, but none is unbounded.
pub(crate) const BOUNDED_TURNS: u32 = 4;
/// The binary digits of the first window on the unbounded domains, and the most that each next window adds.
pub(crate) const FIRST_WINDOW_BITS: u64 = 5;
pub(crate) const WINDOW_GROWTH_BITS: u64 = 64;
/// The quanta for making a solution out of the values that a proof has found.
pub(crate) const COMPLETION_QUANTA: u64 = 16;
/// The quanta that a question is given, once its proof may not end, before other answers go first.
pub(crate) const PATIENCE: u64 = 1 << 13;
/// The most memory that a proof takes, whatever the query's limit.
pub(crate) const PROOF_BYTES: usize = 256 << 20;
/// A number with at most so many values, and a factor of more binary digits than this, is tried value by value.
pub(crate) const HEAVY_VALUES: u64 = 64;
pub(crate) const HEAVY_BITS: u64 = 12;
/// A product keeps a state after reading so many tracks, or so many tuples of digits.
pub(crate) const STAGE_TRACKS: usize = 4;
pub(crate) const STAGE_TUPLES: u64 = 1 << 14;
/// The most moves of an automaton that a proof makes.
pub(crate) const PROJECTED_MOVES: usize = 1 << 20;
/// The members of a language that its modulus is guessed from.
pub(crate) const SAMPLED_MEMBERS: usize = 400;
/// A search for a far better cost gets so many quanta, plus all those so far over this divisor.
pub(crate) const PROBE_QUANTA: u64 = 256;
pub(crate) const PROBE_DIVISOR: u64 = 4;
