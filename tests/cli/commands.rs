//! The command line, as scripts use it.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use setconv::format::{Options, read_numbers, write_npy};
use tempfile::TempDir;

/// A folder of input files.
struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_setconv"));
        command.current_dir(&self.0).env_remove("SETCONV_SIMD").args(arguments.split_whitespace());
        command
    }

    #[cfg(target_os = "linux")]
    fn shell(&self, script: &str) -> Command {
        let mut command = Command::new("sh");
        command
            .current_dir(&self.0)
            .args(["-c", &script.replace("setconv", env!("CARGO_BIN_EXE_setconv"))]);
        command
    }

    fn spawn(&self, arguments: &str) -> Child {
        self.command(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    }

    /// Checks the status, the lines of standard output joined by `|`, and a part of standard error.
    /// An empty part means that there is nothing on it.
    #[track_caller]
    fn expect(&self, arguments: &str, status: i32, lines: &str, message: &str) {
        let output = self.command(arguments).output().unwrap();
        let [out, error] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(
            (output.status.code(), &*out.lines().collect::<Vec<_>>().join("|")),
            (Some(status), lines),
            "{arguments}: {error}"
        );
        assert!(
            error.contains(message) && error.is_empty() == message.is_empty(),
            "{arguments}: {error}"
        );
    }
}

fn numbers() -> Folder {
    Folder::with(&[
        ("f", "1 2 3 4"),
        ("g", "[5, 6, 7, 8]"),
        ("e", "0\n1\n1\n1\n"),
        ("x", "0.5,-1.5,2,0"),
        ("three", "1 2 3"),
        ("two", "1 2"),
    ])
}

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
fn floats_say_what_they_keep() {
    let folder = numbers();
    folder.write("saved", "1.000000000000000000e+00\n2.000000000000000000e+00\n");
    folder.write("logs", "-inf -1e4");
    folder.write("odd", "9007199254740993 1");
    folder.write("half", "0.5 0");
    folder.expect("convolve saved two", 0, "1|4", "every value is an integer");
    folder.expect("inverse half", 0, "2.0|0.0", "");
    folder.expect("convolve saved two --quiet", 0, "1|4", "");
    folder.expect("exp logs --log --tolerance 0", 0, "0.0|-10000.0", "");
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

/// The product with 1 changes nothing, so this holds the fast reader and writer to the standard
/// library's, on both sides of each power of ten.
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
fn bad_input_leaves_the_old_output() {
    let folder = numbers();
    folder.write("word", "1\n2\nx\n4\n");
    folder.write("huge", "1e300 0.5");
    folder.write("out", "old");
    let cases = [
        ("convolve f three", 1, "three: 3 values"),
        ("convolve f two", 1, "two: 2 values, but 4"),
        ("convolve f word", 1, "word: line 3: `x`"),
        ("convolve f missing", 1, "missing: "),
        ("convolve f g --mod 0", 1, "modulus is 0"),
        ("exp f", 1, "is 1, but it must be 0"),
        ("convolve huge huge", 1, "entry 0 of the result overflows f64"),
        ("pow g 1000000000000000000", 1, "of memory"),
        ("convolve f g --max-memory 10", 1, "there is only 10 bytes"),
        ("convolve f", 2, "Usage"),
        ("convolve f g --mod 7 --float", 2, "cannot be used"),
        ("convolve f g --log --product xor", 2, "--log"),
        ("convolve f g --tolerance=-1", 2, "invalid value"),
    ];
    for (arguments, status, message) in cases {
        folder.expect(&format!("{arguments} -o out"), status, "", message);
        assert_eq!(
            (folder.read("out"), fs::read_dir(&folder.0).unwrap().count()),
            (b"old".into(), 9)
        );
    }
    folder.expect("convolve f g -o out", 0, "", "");
    assert_eq!(folder.read("out"), b"5\n16\n22\n60\n");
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
    cases
        .into_iter()
        .for_each(|(arguments, lines, message)| folder.expect(arguments, 0, lines, message));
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
    assert_eq!(run("mmx").status.code(), Some(1));
}

#[test]
fn counts_in_text_and_json() {
    let folder = Folder::with(&[
        ("k3", "a b\nb c\nc a\n"),
        ("twice", "a b\nb a\n"),
        ("loop", "p edge 2 2\ne 1 2\ne 2 2\n"),
        ("lists", "p edge 2 1\ne 1 2\nf 1 1 2\nf 2 2 3\n"),
        ("weights", "a b -3\nc d 5\n"),
        ("sets", "a\nb\na b\n"),
        ("names", "007,x y\n{}\n"),
        ("stream", "?\nA_\nBw\nD?\nA_\n"),
    ]);
    let cases = [
        ("chromatic k3", "x^3 - 3*x^2 + 2*x", "k3: edge list: 3 vertices, 3 edges"),
        (
            "chromatic k3 --json",
            r#"{"coefficients":["0","2","-3","1"]}"#,
            "k3: edge list: 3 vertices, 3 edges",
        ),
        ("chromatic k3 --mod 2", "x^3 + x^2", "k3: edge list: 3 vertices, 3 edges"),
        ("chromatic k3 --at -1", "-6", "k3: edge list: 3 vertices, 3 edges"),
        ("chromatic k3 --number --json", r#"{"count":"3"}"#, "k3: edge list: 3 vertices, 3 edges"),
        ("chromatic lists --lists", "3", ""),
        ("chromatic twice", "x^2 - x", "edge list: 2 vertices, 1 edge"),
        ("chromatic loop", "0", "line 3: a loop"),
        ("chromatic loop --drop-loops --number", "2", ""),
        ("tutte k3", "x^2 + x + y", "k3: edge list: 3 vertices, 3 edges"),
        (
            "tutte k3 --json",
            r#"{"coefficients":[["0","1"],["1","0"],["1","0"]]}"#,
            "k3: edge list: 3 vertices, 3 edges",
        ),
        ("tutte k3 --at -2,5", "7", "k3: edge list: 3 vertices, 3 edges"),
        ("tutte twice", "x + y", "parallel edges"),
        ("tutte twice --simple", "x", "edge list: 2 vertices, 1 edge"),
        ("tutte loop", "x*y", ""),
        ("matchings weights", "1", "edge list"),
        ("matchings weights --weighted", "-15", "edge list"),
        ("matchings twice", "2", "--simple"),
        ("covers sets", "5", "sets: set list: 3 sets, 2 elements"),
        ("covers sets --kind exact --by-size", "0|1|1", "sets: set list: 3 sets, 2 elements"),
        (
            "covers sets --kind packing --by-size --json",
            r#"{"coefficients":["1","3","1"]}"#,
            "sets: set list: 3 sets, 2 elements",
        ),
        ("disjoint-sum sets sets", "a b", "sets: set list: 3 sets, 2 elements"),
        ("disjoint-sum names names", r#"{}|007 "x y""#, "set list"),
        ("disjoint-sum names names --json", r#"{"set":[]}|{"set":["007","x y"]}"#, "set list"),
    ];
    cases
        .into_iter()
        .for_each(|(arguments, lines, message)| folder.expect(arguments, 0, lines, message));
    folder.expect("chromatic stream --at 3", 1, "1|6|6", "stream: line 4: the graph is cut off");
    folder.expect("chromatic loop --number", 1, "", "loop on line 3");
    folder.expect("chromatic k3 --lists", 1, "", "vertex 1 has no list");
    folder.expect("chromatic k3 --lists --number", 2, "", "cannot be used");
}

#[test]
fn a_stream_is_answered_as_it_arrives_and_in_order() {
    let folder = Folder::with(&[]);
    let mut child = folder.spawn("chromatic - --at 3 --threads 3");
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    for round in [1, 1, 700] {
        input.write_all("A_\nB?\nCh\n".repeat(round).as_bytes()).unwrap();
        assert_eq!(
            lines.by_ref().take(3 * round).map(Result::unwrap).collect::<Vec<_>>(),
            ["6", "27", "24"].repeat(round)
        );
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::with(&[("f", &"99999\n".repeat(1 << 16))]);
    let mut child = folder.spawn("convolve f f");
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_or_an_interrupt_leaves_the_old_output() {
    let folder = Folder::with(&[("f", &"99999\n".repeat(1 << 12)), ("out", "old")]);
    folder.expect("convolve f f -o /dev/full", 1, "", "/dev/full: No space");
    let capped = format!(
        "trap '' XFSZ; ulimit -f 1; exec {} convolve f f -o out",
        env!("CARGO_BIN_EXE_setconv")
    );
    assert_eq!(
        Command::new("sh")
            .args(["-c", &capped])
            .current_dir(&folder.0)
            .output()
            .unwrap()
            .status
            .code(),
        Some(1)
    );

    // Under `nohup`, a hangup changes nothing, and the signal after it still cleans up.
    for (traps, signals) in [("", "TERM"), ("trap '' HUP;", "HUP TERM")] {
        let mut command = folder.shell(&format!("{traps} exec setconv tutte - -o out"));
        let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        // The first notice shows that the output is open.
        let mut input = child.stdin.take().unwrap();
        input.write_all(b":Ab\n").unwrap();
        BufReader::new(child.stderr.take().unwrap()).read_line(&mut String::new()).unwrap();
        let kill = format!("for signal in {signals}; do kill -$signal {}; done", child.id());
        assert!(folder.shell(&kill).status().unwrap().success());
        assert_eq!(std::os::unix::process::ExitStatusExt::signal(&child.wait().unwrap()), Some(15));
        assert_eq!(
            (folder.read("out"), fs::read_dir(&folder.0).unwrap().count()),
            (b"old".into(), 2)
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn an_output_keeps_its_links_and_a_log_its_lines() {
    let folder = Folder::with(&[
        ("f", "1 2"),
        ("long", "a much longer text"),
        ("short", ""),
        ("log", "first\n"),
    ]);
    let script = "set -e
        ln long twin; ln short other; ln -s missing dangling; ln -s /dev/stdout shown
        for name in long short dangling; do setconv convolve f f -o $name; done
        test -L dangling; test long -ef twin; test short -ef other
        setconv convolve f f -o shown >> log
        setconv convolve f f -o /dev/fd/3 3>> log
        { echo before; setconv convolve f f -o /dev/stdout; echo after; } > between";
    assert!(folder.shell(script).status().unwrap().success());
    assert_eq!(["twin", "other", "missing"].map(|name| folder.read(name)), [b"1\n4\n"; 3]);
    assert_eq!(
        [folder.read("log"), folder.read("between")],
        [&b"first\n1\n4\n1\n4\n"[..], b"before\n1\n4\nafter\n"]
    );
    folder.expect("convolve f absent -o long", 1, "", "absent");
    assert_eq!(
        (folder.read("twin"), fs::read_dir(&folder.0).unwrap().count()),
        (b"1\n4\n".into(), 10)
    );
}

#[cfg(target_os = "linux")]
#[test]
fn refusals_work_under_a_cap_on_address_space() {
    let ring: String =
        (0..30).flat_map(|v| [1, 7].map(|step| format!("{v} {}\n", (v + step) % 30))).collect();
    let torus: String =
        (0..900).flat_map(|v| [1, 30].map(|step| format!("{v} {}\n", (v + step) % 900))).collect();
    let folder = Folder::with(&[
        ("ring", &ring),
        ("torus", &torus),
        ("claim", "p edge 1000000000000000 1\n"),
        ("f", "3 1"),
    ]);
    for (arguments, message) in [
        ("chromatic ring --route dense", "core has 30 vertices"),
        ("dominating-sets torus", "core has 900 vertices, width"),
        ("tutte claim", "the limit is"),
        ("pow f 40000000000", "of memory"),
    ] {
        let capped = format!(
            "ulimit -v 2097152; exec {} {arguments} --threads 2",
            env!("CARGO_BIN_EXE_setconv")
        );
        let output =
            Command::new("sh").args(["-c", &capped]).current_dir(&folder.0).output().unwrap();
        assert!(
            output.status.code() == Some(1)
                && String::from_utf8_lossy(&output.stderr).contains(message),
            "{output:?}"
        );
    }
}

const SQUARE: &str = "p edge 4 4\ne 1 2\ne 2 3\ne 3 4\ne 4 1\n";

#[test]
fn sets_of_vertices_and_all_matchings() {
    let folder = Folder::with(&[("c4.col", SQUARE), ("loop.col", "p edge 2 2\ne 1 2\ne 2 2\n")]);
    for route in ["auto", "dense", "sweep", "search"] {
        folder.expect(&format!("independent-sets c4.col --route {route}"), 0, "7", "");
        folder.expect(
            &format!("dominating-sets c4.col --by-size --route {route}"),
            0,
            "0|0|6|4|1",
            "",
        );
        folder.expect(
            &format!("matchings c4.col --all --by-size --mod 3 --route {route}"),
            0,
            "1|1|2",
            "",
        );
    }
    folder.expect("dominating-sets c4.col --json", 0, r#"{"count":"11"}"#, "");
    folder.expect("independent-sets loop.col", 0, "2", "line 3: a loop keeps its vertex out");
    folder.expect(
        "independent-sets c4.col --route sweep -v",
        0,
        "7",
        "route sweep, core 4, width 2, states",
    );
    folder.expect("matchings c4.col --by-size", 2, "", "--all");
}

#[test]
fn permanents_and_real_weights() {
    let folder = Folder::with(&[
        ("plain", "1 2 3\n4 5 6\n7 8 9\n"),
        ("nested", "[[1, 2, 3], [4, 5, 6], [7, 8, 9]]"),
        ("labeled.csv", ",a,b,c\nx,1,2,3\ny,4,5,6\nz,7,8,9\n"),
        ("numbered.csv", ",2,3\n4,5,6\n7,8,9\n"),
        ("packed", "011\n101\n110\n"),
        ("market.mtx", "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 0.5\n2 1 3\n"),
        ("cancels", "1e16 0.5\n2 -1e-16\n"),
        ("huge", "1e300 0.5\n0 1e300\n"),
        ("wide", "1 2 3\n4 5 6\n"),
        ("path.edges", "a b 3\nb c 0.25\nc d 0.5\n"),
    ]);
    ["plain", "nested", "labeled.csv"]
        .iter()
        .for_each(|file| folder.expect(&format!("permanent {file}"), 0, "450", ""));
    folder.expect("permanent numbered.csv", 0, "93", "the first column is taken as labels");
    folder.expect("permanent packed --json", 0, r#"{"count":"2"}"#, "");
    folder.expect("permanent plain --mod 7", 0, "2", "");
    folder.expect("permanent market.mtx", 0, "1.5", "");
    // The f64 nearest to 1e-16 is 9.99999999999999979097786724…e-17.
    folder.expect("permanent cancels", 0, "2.0902213275965396e-17", "");
    folder.expect("permanent huge", 1, "", "overflows f64");
    folder.expect("permanent wide", 1, "", "not square");
    folder.expect("permanent market.mtx --mod 7", 1, "", "must be an integer");
    folder.expect("matchings path.edges --weighted", 0, "1.5", "");
    folder.expect("matchings path.edges --weighted --all", 0, "6.25", "");
    folder.expect("matchings path.edges --weighted --all --by-size", 0, "1.0|3.75|1.5", "");
}

#[test]
fn witnesses_go_by_the_file_s_names() {
    let folder = Folder::with(&[
        ("path.edges", "a b\nb c\nc d\n"),
        ("path.col", "p edge 3 2\ne 1 2\ne 2 3\n"),
        ("edge.g6", "A_\n"),
        ("f.sets", "x y\ny z\nz\n"),
    ]);
    folder.expect("chromatic path.col --number --witness", 0, "2|1 2|2 1|3 2", "");
    folder.expect("matchings path.edges --witness", 0, "1|a b|c d", "");
    folder.expect(
        "matchings edge.g6 --all --witness --json",
        0,
        r#"{"count":"2","witness":[["0","1"]]}"#,
        "",
    );
    folder.expect("matchings path.col --witness", 0, "0", "no witness");
    folder.expect("covers f.sets --kind exact --witness", 0, "1|x y|z", "");
    folder.expect("chromatic path.col --witness", 2, "", "--number");
}

#[test]
fn a_decomposition_is_checked_and_followed() {
    let halves = "c two triangles\ns td 2 3 4\nb 1 1 2 3\nb 2 1 3 4\n1 2\n";
    let folder = Folder::with(&[
        ("c4.col", SQUARE),
        ("c4.edges", "2 3\n4 1\n1 2\n3 4\n"),
        ("c4.sets", "2 3\n4 1\n1 2\n3 4\n"),
        ("good.td", halves),
        ("open.td", "s td 2 3 4\nb 1 1 2 3\nb 2 3 4\n1 2\n"),
        ("apart.td", &halves.replace("\n1 2\n", "\n")),
        ("cut.td", "s td 2 3 4\nb 1 1 2 3\n"),
        ("twice.td", &halves.replace("b 2", "b 1")),
        ("large.td", "s td 1 5 5\nb 1 1 2 3 4 5\n"),
    ]);
    for input in ["independent-sets c4.col", "independent-sets c4.edges", "covers c4.sets"] {
        folder.expect(&format!("{input} --decomposition good.td -v"), 0, "7", "route sweep");
    }
    for (file, cause) in [
        ("open.td", "no bag of open.td holds all of {1, 4}"),
        ("apart.td", "apart.td: the decomposition has vertex 1 in bags"),
        ("cut.td", "cut off"),
        ("twice.td", "line 4: bag 1 is on line 3 already"),
        ("large.td", "has 5 vertices, but the input has 4"),
        ("c4.col", "s td"),
    ] {
        folder.expect(&format!("tutte c4.col --decomposition {file}"), 1, "", cause);
    }
}

fn costs() -> Folder {
    Folder::with(&[
        ("f", "0 5 2 9"),
        ("g", "[0, 1, 7, Infinity]"),
        ("holes", "0\ninf\n9007199254740993\ninf\n"),
        ("reals", "0 0.5 -inf 0.25"),
        ("max", "9223372036854775807 0"),
        ("past", "9223372036854775808 0"),
        ("nan", "0 nan"),
        ("pairs", "{a,b} 3\n{c,d} 4\n{a,c} 1\n{b,d} 7\n"),
    ])
}

#[test]
fn tropical_convolutions() {
    let folder = costs();
    for (semiring, lines) in [
        ("min-plus", "0|5|2|7"),
        ("max-plus", "0|5|2|9"),
        ("min-max", "0|5|2|5"),
        ("max-min", "0|0|0|2"),
    ] {
        folder.expect(
            &format!("convolve f f --semiring {semiring} --verify"),
            0,
            lines,
            "verified all 4",
        );
    }
    folder.expect("convolve f g --semiring min-plus --witness", 0, "0 0|1 0|2 2|3 2", "");
    folder.expect(
        "convolve holes holes --semiring min-plus --witness",
        0,
        "0 0|inf -|9007199254740993 0|inf -",
        "",
    );
    folder.expect("convolve reals f --semiring max-plus", 0, "0.0|5.0|2.0|9.0", "");
    folder.expect("convolve f f --semiring min-plus --float", 0, "0.0|5.0|2.0|7.0", "");
    folder.expect(
        "convolve max max --semiring min-plus",
        1,
        "",
        "entry 0 of the result overflows a 64-bit integer",
    );
    folder.expect(
        "convolve max max --semiring min-max",
        0,
        "9223372036854775807|9223372036854775807",
        "",
    );
    folder.expect("convolve past max --semiring min-max", 1, "", "past: entry 0 does not fit");
    folder.expect("convolve nan nan --semiring min-max", 1, "", "`nan` is not a finite number");
    folder.expect("convolve f g --semiring max-plus", 1, "", "nor the -inf that forbids");
    folder.expect("convolve f g", 1, "", "not a finite number");
    for flags in [
        "--witness",
        "--semiring min-plus --mod 7",
        "--semiring min-plus --product xor",
        "--semiring min-plus --witness -o h.npy",
    ] {
        folder.expect(&format!("convolve f f {flags}"), 2, "", "error");
    }

    folder.write("one", "{b} 4\n");
    folder.write("other", "{a} 1\n{} 0\n");
    let lines = "{}\tinf\t-|{b}\t4\t{b}|{a}\tinf\t-|{b,a}\t5\t{b}";
    folder.expect(
        "convolve one other --semiring min-plus --witness",
        0,
        lines,
        "have the value inf",
    );

    folder.expect("convolve g f --semiring min-plus -o h.npy", 0, "", "");
    folder.expect("convolve h.npy f --semiring min-plus", 0, "0|1|2|3", "");
    folder.write("few", "1 inf");
    folder.expect("convolve few few --semiring min-plus -o h.npy", 0, "", "");
    folder.expect("convolve h.npy few --semiring min-plus -q", 0, "3|inf", "");
    folder.expect("convolve holes holes --semiring min-plus -o h.npy", 1, "", ".npy has no type");
}

#[test]
fn best_partitions() {
    let folder = costs();
    folder.expect("partition f", 0, "7|{0}|{1}", "");
    folder.expect("partition f --maximize", 0, "9|{0,1}", "");
    folder.expect("partition f --parts 1 --json", 0, r#"{"blocks":[["0","1"]],"total":"9"}"#, "");
    folder.expect("partition reals --maximize", 0, "0.25|{0,1}", "");
    folder.expect("partition pairs", 0, "7|{a,b}|{c,d}", "have the value inf");
    folder.expect("partition pairs --maximize", 0, "8|{a,c}|{b,d}", "have the value -inf");
    folder.expect("partition pairs --parts 3 -q", 0, "no partition", "");
    folder.expect("partition holes --json", 0, r#"{"blocks":null,"total":null}"#, "");
}

#[test]
fn steiner_trees() {
    let graph = "section GRAPH\nnodes 4\nEDGES 4\ne 1 2 5\nE 2 1 3\nE 2 3 0\nE 3 1 4\nend\n";
    let terminals = "Section Terminals\nTerminals 3\nT 3\nt 1\nT 3\nEnd\n";
    let asides = "SECTION Coordinates\nDD 1 80 50\nEND\nSECTION Tree Decomposition\ns td 1 4 4\nb 1 1 2 3 4\nEND\nEOF\n";
    let folder = Folder::with(&[
        ("a.gr", &[graph, terminals, asides].concat()),
        ("turned", &["33d32945 STP File\n", terminals, graph].concat()),
        ("bare.stp", graph),
        ("short", &[graph, "Section Terminals\nTerminals 3\nT 3\n"].concat()),
        ("open", &[graph, "Section Terminals\nTerminals 1\nT 3"].concat()),
        ("far", &[graph, &terminals.replace("t 1", "T 5")].concat()),
        ("prizes", &[graph, &terminals.replace("t 1", "TP 1 7")].concat()),
        ("degrees", &[graph, terminals, "SECTION MaximumDegrees\nMD 2\nEND\n"].concat()),
        ("arcs", &graph.replace("E 3", "A 3")),
        ("twice.col", "p edge 2 2\ne 1 2 5\ne 2 1 3\n"),
        (
            "roads.csv",
            "from,to,length\nKöln,Ulm,0.5\nUlm,\"Bar,sur\",0.25\nKöln,\"Bar,sur\",1\nRom,Pisa,2\n",
        ),
        ("owed.edges", "a b 1\nb c -1\n"),
    ]);
    for file in ["a.gr", "turned", "bare.stp --terminals 1 --terminals 3"] {
        folder.expect(&format!("steiner {file}"), 0, "VALUE 3|1 2|2 3", "");
    }
    folder.expect("steiner a.gr --terminals 2,2", 0, "VALUE 0", "overrides the terminals");
    folder.expect("steiner bare.stp --terminals=", 0, "VALUE 0", "");
    folder.expect("steiner a.gr --json", 0, r#"{"edges":[["1","2"],["2","3"]],"weight":"3"}"#, "");
    folder.expect("steiner twice.col --terminals 1,2", 0, "VALUE 3|1 2", "");
    let lines = "VALUE 0.75|Köln Ulm|Ulm \"Bar,sur\"";
    folder.expect("steiner roads.csv --terminals Ko\u{308}ln,\"Bar,sur\"", 0, lines, "edge list");
    folder.expect("chromatic a.gr --at 3", 0, "18", "");
    for (arguments, cause) in [
        ("bare.stp", "pass --terminals"),
        ("bare.stp --terminals 0,1", "no vertex `0`"),
        ("roads.csv --terminals Ulm,Rom", "no path joins the terminals Ulm and Rom"),
        ("owed.edges --terminals a,b", "between b and c has a negative weight"),
        ("short", "declares 3 terminals, but it has 1"),
        ("open", "cut off"),
        ("far", "line 12: vertex 5 is out of range"),
        ("prizes", "prizes"),
        ("degrees", "`MaximumDegrees` may change the problem"),
        ("arcs", "directed"),
    ] {
        folder.expect(&format!("steiner {arguments}"), 1, "", cause);
    }
}
