//! The commands on set functions.

use setconv::format::{Options, read_numbers, write_npy};

use crate::folder::{Folder, numbers};

#[test]
fn each_operation_has_its_command() {
    let cases = [
        ("convolve f g", "5|16|22|60"),
        ("convolve f g --mod 7", "5|2|1|4"),
        ("convolve f g --product cover", "5|28|43|184"),
        ("convolve f g --product intersect", "103|52|73|32"),
        ("convolve f g --product xor", "70|68|62|60"),
        ("convolve f g --product packing", "5|21|27|103"),
        ("convolve f g --float --method cyclic --tolerance 0", "5.0|16.0|22.0|60.0"),
        ("convolve x f", "0.5|-0.5|3.5|1.5"),
        ("exp e", "1|1|1|2"),
        ("log f", "0|2|3|-2"),
        ("inverse f", "1|-2|-3|8"),
        ("divide g f", "5|-4|-8|16"),
        ("pow f 2", "1|4|6|20"),
        ("compose three e", "1|2|2|8"),
        ("project e f --terms 3", "1|9|8"),
        ("transform zeta f", "1|3|4|10"),
        ("transform mobius f", "1|1|2|0"),
        ("transform superset-zeta f", "10|6|7|4"),
        ("transform superset-mobius f", "0|-2|-1|4"),
        ("transform walsh f", "10|-2|-4|0"),
    ];
    let folder = numbers();
    for (arguments, lines) in cases {
        folder.expect(arguments, 0, lines, "");
        folder.expect(&format!("{arguments} --verify"), 0, lines, "verified all");
    }
}

#[test]
fn floats_are_never_rounded_silently() {
    let folder = numbers();
    folder.write("saved", "1.000000000000000000e+00\n2.000000000000000000e+00\n");
    folder.write("logs", "-inf -1e4");
    folder.write("odd", "9007199254740993 1");
    folder.write("half", "0.5 0");
    folder.expect("convolve saved two", 0, "1|4", "every value is an integer");
    folder.expect("inverse half", 0, "2.0|0.0", "");
    folder.expect("convolve saved two --quiet", 0, "1|4", "");
    folder.expect("exp logs --log --tolerance 0", 0, "0.0|-10000.0", "");
    for (arguments, lines) in [
        ("pow logs 1", "-inf|-10000.0"),
        ("transform superset-zeta logs", "-10000.0|-10000.0"),
        ("convolve logs logs --product xor", "-20000.0|-inf"),
        ("compose logs logs", "-inf|-20000.0"),
        ("project logs logs --terms 2", "-inf|-20000.0"),
    ] {
        folder.expect(
            &format!("{arguments} --log --tolerance 0 --verify"),
            0,
            lines,
            "verified all",
        );
    }
    folder.expect("convolve half half --verbose", 0, "0.25|0.0", "certified from the transform");
    folder.expect("convolve odd half", 1, "", "odd: line 1: f64 would round");
    folder.expect("convolve odd half --float", 0, "4503599627370496.0|0.5", "--float rounds");
    folder.expect(
        "convolve half two --mod 7",
        1,
        "",
        "half: line 1: `0.5` is not an exact integer",
    );
    folder.write("wide", "1e-30 1e30 1 1");
    folder.expect(
        "convolve wide wide --method walsh --tolerance inf --product xor --verify",
        3,
        "",
        "--verify found a difference",
    );
}

/// The product with 1 changes nothing, so this compares the fast reader and writer with the
/// standard library's, on both sides of each power of ten.
#[test]
fn floats_of_every_size_come_back_as_they_were_written() {
    let powers = (-323..=308).map(|k| format!("1e{k}").parse::<f64>().unwrap());
    let near = powers.flat_map(|x| [x, -x.next_down(), x.next_up(), x / 3.0, x * 1.5]);
    let mut values = Vec::from_iter(near.filter(|&x| x != 0.0));
    values.resize(4096, 0.5);
    let lines = Vec::from_iter(values.iter().map(|x| format!("{x:?}")));
    let folder =
        Folder::with(&[("f", &lines.join("\n")), ("one", &format!("1{}", "\n0".repeat(4095)))]);
    folder.expect("convolve f one --method naive --tolerance inf -q", 0, &lines.join("|"), "");
}

#[test]
fn npy_output_has_the_type_of_the_result() {
    let folder = numbers();
    let mut words = Vec::new();
    write_npy(&mut words, &[1u32, 2, 3, 4]).unwrap();
    folder.write("f.npy", words);
    for (flags, dtype) in
        [("", "<i8"), ("--mod 4294967296", "<u4"), ("--mod 4294967297", "<u8"), ("--float", "<f8")]
    {
        for (files, expected) in [
            ("f.npy g", [5.0, 16.0, 22.0, 60.0]),
            ("f.npy f.npy", [1.0, 4.0, 6.0, 20.0]),
            ("f f", [1.0, 4.0, 6.0, 20.0]),
        ] {
            folder.expect(&format!("convolve {files} {flags} -o h.NPY"), 0, "", "");
            let bytes = folder.read("h.NPY");
            assert!(String::from_utf8_lossy(&bytes).contains(dtype));
            assert_eq!(
                read_numbers(&bytes[..], &Options::new(), drop).unwrap().into_floats().unwrap(),
                expected
            );
        }
    }
    folder.expect("pow g 99 -o h.npy", 1, "", "overflows i64");
    let verified = folder.command("convolve f g --verify --verbose -o h.npy").output().unwrap();
    let report = String::from_utf8(verified.stderr).unwrap();
    assert!(report.trim_end().lines().rev().nth(1).unwrap().contains("verified all 4"), "{report}");
}

#[test]
fn named_sets_are_matched_by_name_and_label_the_result() {
    let folder = Folder::with(&[
        ("f", "{} 1\n{a} 2\n"),
        ("g", "{b} 3\n{} 1\n"),
        ("letters", "A,1\nB,1\nAB,1\n"),
        ("plain", "5 7"),
        ("short", "6 12 30"),
    ]);
    let cases = [
        (
            "convolve f g",
            "{}\t1|{a}\t2|{b}\t3|{a,b}\t6",
            "f: line 1: 2 sets, such as {b}, are not listed",
        ),
        ("convolve f g --mod 5", "{}\t1|{a}\t2|{b}\t3|{a,b}\t1", "named sets"),
        ("convolve plain f --float", "{}\t5.0|{a}\t17.0", "plain: its sets have no names"),
        (
            "exp letters --labels letters",
            "{}\t1|{A}\t1|{B}\t1|{A,B}\t2",
            "the set {} is not listed",
        ),
        ("compose plain f", "{}\t12|{a}\t14", "named sets"),
        ("project f f --terms 2", "1|5", "named sets"),
        ("convolve g f -o h.npy", "", "from the lowest bit up: b, a"),
        ("transform zeta h.npy", "1|4|3|12", ""),
    ];
    for (arguments, lines, message) in cases {
        folder.expect(arguments, 0, lines, message);
    }
    folder.expect("transform mobius short", 1, "", "the empty set is missing");
    folder.expect("convolve f g --max-memory 40", 1, "", "of memory");
}

#[test]
fn the_environment_caps_the_instruction_set() {
    let folder = Folder::with(&[("f", &"1 ".repeat(1 << 12))]);
    let run = |level| {
        folder
            .command("convolve f f --mod 7 --verbose")
            .env("SETCONV_SIMD", level)
            .output()
            .unwrap()
    };
    assert!(String::from_utf8_lossy(&run("scalar").stderr).contains("SIMD scalar"));
    assert_eq!(run("scalar").stdout, run("avx2").stdout);
    let used = if cfg!(target_arch = "aarch64") { "SIMD neon" } else { "SIMD scalar" };
    assert!(String::from_utf8_lossy(&run("neon").stderr).contains(used));
    assert_eq!(run("mmx").status.code(), Some(1));
}

#[test]
fn recurrences_run_on_every_backend() {
    let folder = numbers();
    folder.write("zeros", "0 0 0 0");
    folder.write("named", "{} 0\n{a} 2\n{b} 3\n{a,b} 4\n");
    folder.expect("hierarchies f --verify", 0, "0|2|3|24", "verified all 4");
    folder.expect("hierarchies f --mod 7", 0, "0|2|3|3", "");
    folder.expect("hierarchies x", 0, "0.0|-1.5|2.0|0.0", "");
    folder.expect("hierarchies zeros --log", 0, "-inf|0.0|0.0|0.0", "");
    folder.expect("hierarchies named --quiet", 0, "{}\t0|{a}\t2|{b}\t3|{a,b}\t24", "");
    folder.expect("ordered-partitions f g --verify", 0, "1|12|21|656", "verified all 4");
}

/// The joint cumulant of independent variables is 0 but for the rounding of their moments.
#[test]
fn atol_and_tolerance_spare_exact_arithmetic() {
    let folder = Folder::with(&[("moments", "1 0.5 0.25 0.125"), ("cancels", "0.1 0.3\n-0.1 0.3")]);
    folder.expect("log moments --verbose", 0, "0.0|0.5|0.25|0.0", " 4 by the exact backend");
    folder.expect(
        "log moments --atol 1e-12 --verbose",
        0,
        "0.0|0.5|0.25|0.0",
        " 0 by the exact backend",
    );
    folder.expect("log moments --atol=-1", 2, "", "--atol");
    folder.expect("log moments --atol 1e-12 --mod 7", 2, "", "--atol");
    folder.expect("permanent cancels --verbose", 0, "0.0", " 1 by the exact backend");
    let output = folder.command("permanent cancels --atol 1e-20 --verbose").output().unwrap();
    let [out, error] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(out.trim().parse::<f64>().unwrap().abs() <= 1e-20, "{out}");
    assert!(error.contains(" 0 by the exact backend"), "{error}");
}
