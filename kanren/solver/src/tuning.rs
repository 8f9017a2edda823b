//! The numbers that trade one cost against another. None of them changes which answers there are.
//!
//! *Work* is what a [`Meter`](crate::meter::Meter) counts.

/// The work between two yields, which is one step of a query.
pub(crate) const QUANTUM: u64 = 4096;

pub(crate) struct Search {
    /// The conflicts between two restarts are this many times a term of Luby's sequence.
    pub(crate) restart_unit: u64,
    /// How the strategies share the work.
    pub(crate) activity_share: u64,
    pub(crate) in_order_share: u64,
    pub(crate) first_fail_share: u64,
    pub(crate) backtracking_share: u64,
    pub(crate) activity_share_among_cases: u64,
    /// What a conflict counts for, once there has been another.
    pub(crate) activity_decay: f64,
    /// First-fail compares so many open variables, among so many in the order.
    pub(crate) first_fail_candidates: usize,
    pub(crate) first_fail_reach: usize,
    /// A domain that is no wider than this is tried value by value, and never halved.
    pub(crate) few_values: u64,
    /// Backtracking takes the greatest value first only of a variable with at most so many.
    pub(crate) ordered_values: u64,
}

pub(crate) const SEARCH: Search = Search {
    restart_unit: 16,
    activity_share: 12,
    in_order_share: 2,
    first_fail_share: 1,
    backtracking_share: 4,
    activity_share_among_cases: 64,
    activity_decay: 0.75,
    first_fail_candidates: 128,
    first_fail_reach: 512,
    few_values: 8,
    ordered_values: 1024,
};

pub(crate) struct Learning {
    /// A learned clause with no more glue than this is never forgotten.
    pub(crate) lasting_glue: u32,
    /// The conflicts before clauses are first forgotten, and how many more before each next time.
    pub(crate) first_forgetting: u64,
    pub(crate) later_forgetting: u64,
    /// They are forgotten sooner when the large values have grown by so many bytes, or the clauses while memory is
    /// short.
    pub(crate) large_bytes: usize,
    pub(crate) few_bytes: usize,
    /// How many reasons deep a literal is followed, to see whether a clause can do without it.
    pub(crate) minimizing_depth: u32,
}

pub(crate) const LEARNING: Learning = Learning {
    lasting_glue: 2,
    first_forgetting: 2000,
    later_forgetting: 300,
    large_bytes: 1 << 19,
    few_bytes: 1 << 16,
    minimizing_depth: 16,
};

pub(crate) struct Creep {
    /// Bounds creep when the propagators that narrow them have each done that so many times, on average.
    pub(crate) laps: usize,
    /// A domain that is no wider than this is left to creep to its end.
    pub(crate) narrow_width: u64,
    /// The most leaps between two decisions.
    pub(crate) leaps: u32,
    /// The leaps that come to nothing may take this work, and one part in `share` of all work.
    pub(crate) allowance: u64,
    pub(crate) share: u64,
}

pub(crate) const CREEP: Creep = Creep { laps: 12, narrow_width: 4096, leaps: 6, allowance: 1 << 21, share: 4 };

pub(crate) struct Propagation {
    /// Graphs over the same cells are joined if no layer of their product has this many more nodes than both together.
    pub(crate) joined_width: usize,
    /// The moves that unrolling an automaton over some bounds may try, and how many more for each digit.
    pub(crate) unrolling_effort: usize,
    pub(crate) effort_per_digit: usize,
    /// The moves that one look for a longer member may go through.
    pub(crate) layer_effort: usize,
    /// The most languages that one constraint keeps.
    pub(crate) kept_languages: usize,
    /// After a run a redundant propagator rests for as long again, for each so many runs that inferred nothing.
    pub(crate) idle_runs_per_rest: u64,
}

pub(crate) const PROPAGATION: Propagation = Propagation {
    joined_width: 256,
    unrolling_effort: 1 << 17,
    effort_per_digit: 256,
    layer_effort: 1 << 21,
    kept_languages: 256,
    idle_runs_per_rest: 16,
};

pub(crate) struct Relaxation {
    /// The most entries of a tableau.
    pub(crate) most_entries: usize,
    /// The work of one run, after which it lets the search yield.
    pub(crate) step: u64,
    /// The pivots for each row, after which the tableau begins afresh.
    pub(crate) pivots_per_row: usize,
    /// How large the terms of a cut are made, all together. That leaves room in a word for rounding and slack.
    pub(crate) cut_reach: f64,
}

pub(crate) const RELAXATION: Relaxation =
    Relaxation { most_entries: 1 << 20, step: 1 << 17, pivots_per_row: 200, cut_reach: 1e17 };

pub(crate) struct Model {
    /// A number with at most so many values can have a literal for each, as long as those stay below a total.
    pub(crate) narrow_values: i64,
    pub(crate) encoded_values: usize,
    /// Conflicts count toward deciding a term of a long sum if it is no wider than this.
    pub(crate) active_width: u64,
    /// A sum with more terms than this is split into parts.
    pub(crate) longest_sum: usize,
    pub(crate) terms_of_a_part: usize,
    /// Up to so many wide integers that all differ are also ordered pair by pair, which a proof can follow.
    pub(crate) ordered_group: usize,
    /// The least clique to look for Hall intervals in, and the least to probe, with at most so many values.
    pub(crate) least_hall_group: usize,
    pub(crate) least_probed_group: usize,
    pub(crate) probes: usize,
    /// The most moves in the intersection of one number's languages.
    pub(crate) joined_moves: usize,
}

pub(crate) const MODEL: Model = Model {
    narrow_values: 1024,
    encoded_values: 1 << 19,
    active_width: 256,
    longest_sum: 2048,
    terms_of_a_part: 64,
    ordered_group: 24,
    least_hall_group: 4,
    least_probed_group: 6,
    probes: 1 << 14,
    joined_moves: 1 << 16,
};

pub(crate) struct Omega {
    /// In each pass, how many rows eliminating one unknown may add.
    pub(crate) growths: [usize; 2],
    /// The most entries in the matrix of what is left.
    pub(crate) core_entries: usize,
    /// What writing one term costs.
    pub(crate) term_work: usize,
    pub(crate) term_bytes: usize,
}

pub(crate) const OMEGA: Omega = Omega { growths: [0, 4], core_entries: 1 << 14, term_work: 16, term_bytes: 48 };

pub(crate) struct Proof {
    /// The quanta that the search has to itself, and how many times the work of making its model.
    pub(crate) head_start: u64,
    pub(crate) head_start_per_model: u64,
    /// The search's turns for each of the proof's, if every domain is narrow, and if some is wide but none endless.
    pub(crate) narrow_turns: u32,
    pub(crate) bounded_turns: u32,
    pub(crate) narrow_width: u64,
    /// The binary digits of the first window, and the most that the next has more.
    pub(crate) first_window: u64,
    pub(crate) window_growth: u64,
    /// The quanta for making a solution out of what a proof has found.
    pub(crate) completion: u64,
    /// The quanta that a question is given, once its proof may not end, before other answers go first.
    pub(crate) patience: u64,
    /// The most memory that a proof takes, whatever the query's limit.
    pub(crate) most_bytes: usize,
    /// A number with at most so many values, and a factor of more binary digits than this, is tried value by value.
    pub(crate) heavy_values: u64,
    pub(crate) heavy_bits: u64,
    /// A product keeps a state after reading so many tracks, or so many tuples of digits.
    pub(crate) stage_tracks: usize,
    pub(crate) stage_tuples: u64,
    /// The most moves of an automaton that a proof makes.
    pub(crate) projected_moves: usize,
    /// The members that a modulus is guessed from.
    pub(crate) sampled_members: usize,
}

pub(crate) const PROOF: Proof = Proof {
    head_start: 16,
    head_start_per_model: 8,
    narrow_turns: 32,
    bounded_turns: 4,
    narrow_width: 1 << 16,
    first_window: 5,
    window_growth: 64,
    completion: 16,
    patience: 1 << 13,
    most_bytes: 256 << 20,
    heavy_values: 64,
    heavy_bits: 12,
    stage_tracks: 4,
    stage_tuples: 1 << 14,
    projected_moves: 1 << 20,
    sampled_members: 400,
};

pub(crate) struct Improving {
    /// A search for a far better cost gets so many quanta, and one part in `share` of the work so far.
    pub(crate) probe: u64,
    pub(crate) share: u64,
}

pub(crate) const IMPROVING: Improving = Improving { probe: 256, share: 4 };
