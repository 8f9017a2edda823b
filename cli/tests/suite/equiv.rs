use crate::{assert_refused, dfarel, dfarel_reading, output};

#[test]
fn formulas_are_compared_by_name() {
    assert_eq!(output("equiv --where 'x < y' --where 'y > x'"), "equal\n");
    assert_eq!(output("equiv --where 'x < 3' --where 'y >= 0 && x <= 2'"), "equal\n");
    assert_eq!(output("equiv --where 'n % 2 == 0' --where 'k % 2 != 1'"), "equal\n");
    let run = dfarel("equiv --where 'x < y' --where 'y < x'");
    assert_eq!((run.status, &*run.out), (Some(1), "not equal: x = 1, y = 0 is in `y < x` but not in `x < y`\n"));
}

#[test]
fn standard_input_can_be_either_side() {
    let once = "alphabet coin, tea; start a; accept a, c; a: coin => b; b: tea => c;";
    for sides in ["- vending.dot", "vending.dot -"] {
        let run = dfarel_reading(&format!("equiv {sides}"), once);
        assert_eq!(run.out, "not equal: (coin refund) is in vending.dot but not in <stdin>\n");
    }
    assert_eq!(dfarel_reading("equiv - -", once).out, "equal\n");
}

#[test]
fn an_option_goes_to_the_files_that_it_fits() {
    let table = output("show --where 'n % 3 == 0'");
    for options in ["--as msb_first", "--as msb_first --start r0", "--as msb_first --as lsb_first"] {
        assert_eq!(dfarel_reading(&format!("equiv div3.dot - {options}"), &table).out, "equal\n", "{options}");
    }
    assert_refused("equiv vending.dot vending.dot --start nowhere", "no state `nowhere`");
    assert_refused("equiv vending.dot --where 'n > 0' --start nowhere", "no state `nowhere`");
}

#[test]
fn mistakes_are_refused() {
    assert_refused("equiv vending.dot 'n > 0'", "put --where before it");
    assert_refused("equiv vending.dot '[a-z]{3}'", "put --regex before it");
    assert_refused("equiv vending.dot", "two SOURCEs, not 1");
    assert_refused("equiv vending.dot vending.dot --where 'n > 0'", "two SOURCEs, not 3");
    assert_refused("equiv vending.dot --where 'n > 0'", "words");
    assert_refused("equiv --regex '[05]' --where 'n % 5 == 0'", "--as msb_first --base");
    assert_refused("equiv --where 'n > 0' --where 'n > 0' --as words", "is for files");
}
