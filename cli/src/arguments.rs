//! The command line. The doc comments here are the text of `--help`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, ValueEnum};
use kanren::{Answers, BigUint};
use kanren_automata::{Alphabet, ReadAs};

/// The relation's name where the user gives none.
pub(crate) const DEFAULT_NAME: &str = "relationo";

/// Query, draw, translate and compare finite automata as miniKanren relations.
///
/// A SOURCE is a .dfa, JFLAP, DOT or Walnut file, `-` for standard input, --where 'FORMULA' or --regex 'PATTERN'.
#[derive(Parser)]
#[command(
    name = "dfarel",
    version,
    after_help = "\
Examples:
  dfarel query --where 'n % 7 == 0' --limit 5
  dfarel show div5.jff --as msb_first --format svg > div5.svg
  dfarel emit scheme --where 'n % 3 == 0' --name div3o
  dfarel equiv div5.jff --as msb_first --where 'n % 5 == 0'
  dfarel compare --out plots

Exit status: 0 for success, 1 for no answers or not equal, 2 for an error."
)]
pub(crate) enum Command {
    /// List the answers of a relation, given what is known of its arguments
    #[command(after_help = "\
Examples:
  dfarel query --where 'n % 7 == 0' --limit 5
  dfarel query --where 'x + y == 10' 3 _
  dfarel query --where 'n % 3 == 0' '(1 _ 0 . _)' --limit 5 --json
  dfarel query vending.dot '(coin _ _)'
  dfarel query --regex '[A-Z]{2}[0-9]{3}' --text --skip 1000 --limit 5
  dfarel query --regex '[a-z]{1,20}@example[.]com' --text --sample 5 --seed 1")]
    Query(Query),
    /// Print or draw the minimal machine
    #[command(after_help = "\
Examples:
  dfarel show div5.jff --as msb_first > div5.dfa
  dfarel show --where 'n % 3 == 0' --format svg > div3.svg")]
    Show(Show),
    /// Write the relation as Rust or Scheme
    #[command(after_help = "\
Examples:
  dfarel emit rust --where 'n % 3 == 0' --name div3o
  dfarel emit scheme vending.dot --name vendingo > vending.scm")]
    Emit(Emit),
    /// Say whether two relations are equal, or give a shortest counterexample
    #[command(after_help = "\
Examples:
  dfarel equiv div5.jff --as msb_first --where 'n % 5 == 0'
  dfarel equiv --where 'x < y' --where 'y >= x + 1'
  dfarel equiv decimal.jff --as msb_first --base 10 --where 'n % 7 == 0'
  dfarel equiv --regex '(ab)*a' --regex 'a(ba)*'
  dfarel equiv old.dfa - < new.dfa")]
    Equiv(Equiv),
    /// Measure the speed and reach of the ways to say "divisible by three", as CSV and SVG
    #[command(after_help = "\
Examples:
  dfarel compare --out plots
  dfarel compare --percent 5")]
    Compare(Compare),
}

/// What the commands of one SOURCE know about it, apart from a file's path.
#[derive(Args)]
#[command(next_help_heading = "Source")]
pub(crate) struct SourceOptions {
    /// A formula over natural numbers, in place of a file
    #[arg(long = "where", value_name = "FORMULA", allow_hyphen_values = true)]
    pub(crate) formula: Option<String>,
    /// The formula's parameters [default: its names, in order of first appearance]
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = parameter, requires = "formula")]
    pub(crate) params: Vec<String>,
    /// A regular expression that the whole word must match, in place of a file
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true)]
    pub(crate) regex: Option<String>,
    /// The base of the machine's digits [default: 2, unless the file states one]
    #[arg(long, value_name = "N", value_parser = base())]
    pub(crate) base: Option<u32>,
    /// What the symbols of the file or pattern stand for
    #[arg(long = "as", value_name = "READING", value_parser = read_as(), conflicts_with = "formula")]
    pub(crate) read_as: Option<ReadAs>,
    /// The state to start from, in place of any that the file marks
    #[arg(long, value_name = "NAME", conflicts_with_all = ["formula", "regex"])]
    pub(crate) start: Option<String>,
}

#[derive(Args)]
pub(crate) struct Query {
    /// A file or `-`, unless there is --where or --regex. Then an ARG for each parameter, or none if all are unknown
    ///
    /// An ARG is a decimal number of any size, `_` for an unknown, or a list: a numeral's binary digits, least
    /// significant first, as in '(1 _ 0 . _)', or a word's symbols, as in '(a b _)'. Each `_` is a new unknown, and
    /// `_.0`, `_.1` and so on are the same wherever they stand.
    #[arg(value_name = "SOURCE|ARG", allow_negative_numbers = true)]
    pub(crate) operands: Vec<OsString>,
    /// Stop after this many answers. With 0, only the exit status tells whether there is one
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub(crate) limit: Option<u64>,
    /// Stop with an error if the command is not over after this long, such as 2 or 0.5
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub(crate) timeout: Option<Duration>,
    /// Start at the answer with this place in ascending order, counted from 0, without finding those before it
    #[arg(long, value_name = "N", value_parser = natural, allow_negative_numbers = true)]
    pub(crate) skip: Option<BigUint>,
    /// Print only the number of answers, or `infinite`, without finding them
    #[arg(long, conflicts_with_all = ["limit", "skip"])]
    pub(crate) count: bool,
    /// Print this many answers at random, each as likely as any other. The answers must be finite, and may repeat
    #[arg(long, value_name = "N", conflicts_with_all = ["count", "skip"], allow_negative_numbers = true)]
    pub(crate) sample: Option<u64>,
    /// Make --sample give the same answers on every run
    #[arg(long, value_name = "S", requires = "sample", allow_negative_numbers = true)]
    pub(crate) seed: Option<u64>,
    /// Read a word's ARG, and print its answers, as plain strings. The ARG `_` is still an unknown
    #[arg(long)]
    pub(crate) text: bool,
    /// The way to answer
    #[arg(long, value_name = "WAY", value_parser = answers(), default_value = "ascending")]
    pub(crate) answers: Answers,
    /// Print each answer as a JSON array, or with --text as a JSON string
    #[arg(long)]
    pub(crate) json: bool,
    #[command(flatten)]
    pub(crate) source: SourceOptions,
}

#[derive(Args)]
pub(crate) struct Show {
    /// A file or `-`, unless there is --where or --regex
    #[arg(value_name = "SOURCE")]
    pub(crate) file: Option<PathBuf>,
    /// A table, a graph for Graphviz, or a finished picture
    #[arg(long, value_enum, default_value = "dfa")]
    pub(crate) format: Format,
    #[command(flatten)]
    pub(crate) source: SourceOptions,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Format {
    Dfa,
    Dot,
    Svg,
}

#[derive(Args)]
pub(crate) struct Emit {
    /// The expansion of `dfa_relation!`, or definitions for faster-miniKanren
    pub(crate) language: Language,
    /// A file or `-`, unless there is --where or --regex
    #[arg(value_name = "SOURCE")]
    pub(crate) file: Option<PathBuf>,
    /// The relation's name
    #[arg(long, default_value = DEFAULT_NAME)]
    pub(crate) name: String,
    /// The way to answer, for Rust [default: that of a declaration]
    #[arg(long, value_name = "WAY", value_parser = answers())]
    pub(crate) answers: Option<Answers>,
    #[command(flatten)]
    pub(crate) source: SourceOptions,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Language {
    Rust,
    Scheme,
}

#[derive(Args)]
pub(crate) struct Equiv {
    /// Two files or `-`, less one for each --where or --regex
    #[arg(value_name = "SOURCE")]
    pub(crate) files: Vec<PathBuf>,
    /// A formula over natural numbers, in place of a file. Two formulas are compared by their parameters' names
    #[arg(long = "where", value_name = "FORMULA", allow_hyphen_values = true)]
    pub(crate) formulas: Vec<String>,
    /// The formulas' parameters [default: their names, in order of first appearance]
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = parameter, requires = "formulas")]
    pub(crate) params: Vec<String>,
    /// A regular expression that the whole word must match, in place of a file
    #[arg(long = "regex", value_name = "PATTERN", allow_hyphen_values = true)]
    pub(crate) regexes: Vec<String>,
    /// The base of the digits, given like --as. A formula is compiled in the other side's base
    #[arg(long, value_name = "N", value_parser = base())]
    pub(crate) base: Vec<u32>,
    /// What the symbols stand for: once for each file and then each pattern, or once for those that it fits
    #[arg(long = "as", value_name = "READING", value_parser = read_as())]
    pub(crate) read_as: Vec<ReadAs>,
    /// The state to start from: once for each file, or once for the files that it fits
    #[arg(long, value_name = "NAME")]
    pub(crate) start: Vec<String>,
}

#[derive(Args)]
pub(crate) struct Compare {
    /// The folder for the six files, which is made if need be
    #[arg(long, value_name = "DIR", default_value = "plots")]
    pub(crate) out: PathBuf,
    /// The size of the experiments, as a percentage of the paper's
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u64).range(1..=100))]
    pub(crate) percent: u64,
}

fn answers() -> impl TypedValueParser<Value = Answers> {
    PossibleValuesParser::new(Answers::ALL.map(Answers::name)).try_map(|way| way.parse::<Answers>())
}

fn base() -> impl TypedValueParser<Value = u32> {
    let (least, most) = Alphabet::BASES.into_inner();
    clap::value_parser!(u32).range(i64::from(least)..=i64::from(most))
}

/// Digits, which may be grouped with `_` as in a formula.
pub(crate) fn natural(text: &str) -> Result<BigUint, &'static str> {
    let number = text.starts_with(|first: char| first.is_ascii_digit()).then(|| text.parse().ok());
    number.flatten().ok_or("expected a natural number in decimal")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, such as 2 or 0.5")
}

fn read_as() -> impl TypedValueParser<Value = ReadAs> {
    PossibleValuesParser::new(["lsb_first", "msb_first", "words"]).map(|name| match name.as_str() {
        "lsb_first" => ReadAs::LsbFirst,
        "msb_first" => ReadAs::MsbFirst,
        _ => ReadAs::Words,
    })
}

fn parameter(text: &str) -> Result<String, &'static str> {
    let name = text.trim();
    let is_name = name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    is_name.then(|| name.to_owned()).ok_or("expected names with commas between them, as in `x,y`")
}
