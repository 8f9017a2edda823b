//! Each mistake in `ui/` gives one error, at its own token. `TRYBUILD=overwrite` renews the snapshots.

use std::fs;
use std::path::Path;

#[test]
fn each_mistake_gives_one_error() {
    // `include` starts from the manifest, and trybuild writes one of its own.
    let machines = Path::new(env!("CARGO_TARGET_TMPDIR")).join("../tests/trybuild/kanren-tests/machines");
    fs::create_dir_all(&machines).unwrap();
    for entry in fs::read_dir("tests/machines").unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), machines.join(entry.file_name())).unwrap();
    }
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
