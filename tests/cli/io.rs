//! Errors, signals and limits, and what they leave of the output.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::folder::{Folder, numbers};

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
        ("transform mobius f --log", 2, "--log"),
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
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::with(&[("f", &"99999\n".repeat(1 << 16))]);
    let mut child = folder.spawn("convolve f f");
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success());
    assert!(output.stderr.is_empty());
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
fn writing_output_preserves_links_and_appends_to_logs() {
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
        assert!(output.status.code() == Some(1), "{output:?}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(message), "{output:?}");
    }
}

#[test]
fn strict_turns_a_notice_into_an_error_and_leaves_the_output_alone() {
    let folder = Folder::with(&[
        ("clean", "a b\nb c\n"),
        ("odd", "a b\nb A\n"),
        ("loop", "a a\n"),
        ("out", "old"),
    ]);
    folder.expect("independent-sets clean --strict", 0, "5", "edge list: 3 vertices");
    folder.expect("independent-sets odd", 0, "5", "differ only in case");
    folder.expect(
        "independent-sets odd --strict --quiet -o out",
        1,
        "",
        "error: odd: line 2: `a` and `A`",
    );
    folder.expect("covers odd --strict", 1, "", "differ only in case");
    folder.expect("chromatic loop --at 3 --strict", 1, "", "--drop-loops");
    assert_eq!(folder.read("out"), b"old");
    assert_eq!(std::fs::read_dir(&folder.0).unwrap().count(), 4);

    folder.expect("show graph odd --quiet -o shown", 0, "", "");
    folder.expect("independent-sets shown --strict", 0, "5", "list of pairs: 3 vertices");
}

#[test]
fn no_example_raises_a_doubt() {
    let folder = Folder::with(&[]);
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/data")).unwrap() {
        let path = file.unwrap().path();
        let kind = match path.file_name().unwrap().to_str().unwrap() {
            "network.stp" | "petersen.col" => "graph",
            "shifts.txt" => "family",
            "matrix.txt" => "matrix",
            _ => "function",
        };
        let output = folder.command(&format!("show {kind} --strict")).arg(&path).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
}
