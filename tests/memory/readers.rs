//! Reading a file takes memory in proportion to what it holds.

use setconv::format::{Options, read_function};

use crate::allocator::measured;

#[test]
fn a_long_value_is_not_copied_for_each_set() {
    let names = Vec::from_iter((0..10).map(|bit| format!("e{bit}")));
    let digits = 20_000;
    let row = |mask: usize| {
        let members = (0..10).filter(|bit| mask >> bit & 1 == 1).map(|bit| &*names[bit]);
        let value = if mask == 1023 { "9".repeat(digits) } else { "1".into() };
        format!("{{{}}} {value}\n", Vec::from_iter(members).join(","))
    };
    let text = String::from_iter((0..1024).map(row));
    let function = read_function(text.as_bytes(), &Options::new(), drop).unwrap();
    let (numbers, usage) = measured(|| function.into_numbers(&names, None, drop).unwrap());
    assert_eq!(numbers.len(), 1024);
    // A copy for each set would take 8 MB.
    assert!(usage.peak < 100_000, "{} bytes", usage.peak);
}
