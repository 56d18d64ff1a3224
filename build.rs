//! Sets `cfg(optimized)` unless the library is compiled at optimization level 0.
//!
//! Forced inlining and specialized kernels only pay if an optimizer then removes the dead branches
//! that they copy. Without one they make the build many times as long and as large. The test is not
//! `debug_assertions`, because people optimize their dependencies and keep the assertions.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(optimized)");
    if optimization_level() != "0" {
        println!("cargo::rustc-cfg=optimized");
    }
}

/// The level of the profile, unless a compiler flag overrides it.
fn optimization_level() -> String {
    let flags = env::var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default();
    let level_of_flag = |flag: &str| match flag {
        "-O" => Some("3".to_owned()),
        _ => flag.split_once("opt-level=").map(|(_, level)| level.to_owned()),
    };
    let from_flags = flags.rsplit('\x1f').find_map(level_of_flag);
    from_flags.or_else(|| env::var("OPT_LEVEL").ok()).unwrap_or_default()
}
