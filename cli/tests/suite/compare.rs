use std::fs;

use crate::{assert_refused, output};

#[test]
fn a_small_run_writes_each_table_and_plot() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("new");
    let listed = output(&format!("compare --percent 5 --out {}", shlex::try_quote(out.to_str().unwrap()).unwrap()));
    assert_eq!(listed.lines().count(), 6);
    let read = |name: String| fs::read_to_string(out.join(name)).unwrap();
    for (name, ways, last) in [("speed-all", 10, "100"), ("speed-fast", 8, "10000"), ("reach", 5, "1000")] {
        let (csv, svg) = (read(format!("{name}.csv")), read(format!("{name}.svg")));
        let rows: Vec<Vec<_>> = csv.lines().map(|line| line.split(',').collect()).collect();
        assert!(rows.len() == 22 && rows.iter().all(|row| row.len() == 1 + ways) && rows[21][0] == last, "{csv}");
        assert!(rows[1..].iter().flatten().all(|cell| cell.parse::<f64>().is_ok()), "{csv}");
        assert!(roxmltree::Document::parse(&svg).is_ok() && rows[0].iter().all(|name| svg.contains(name)));
    }
    // The first point of the paper's figure, for `div3o/dfa` and `div3o/even-odd`.
    assert!(read("reach.csv".to_owned()).contains("\n1000,1000,14350,1000,1000,"));
}

#[test]
fn a_folder_that_cannot_be_made_is_refused() {
    assert_refused("compare --out vending.dot/plots", "cannot make the folder");
}
