//! `cargo bench [-- NAME…]`: shadelab beside its peers, as ratios from one run.
//!
//! It needs Linux, and Debian's `f3d`, `g++`, `libtinyobjloader-dev`, `time`, `xdotool` and `xvfb`.
//! `docs/performance.md` has the method and the results.

#[cfg(target_os = "linux")]
fn main() {
    if let Ok(role) = std::env::var(frame::ROLE) {
        return frame::be_a_rival(&role);
    }
    // Cargo adds `--bench`.
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let all: [(&str, fn()); 20] = [
        ("frame", frame::against_a_plain_loop),
        ("loops", link::uniform_bound),
        ("png", files::against_f3d),
        ("load", files::against_tinyobjloader),
        ("scale", files::large_models),
        ("reload", window::save_to_pixels),
        ("infer", link::inference),
        ("inspect", link::inspection),
        ("recorder", frame::with_the_recorder),
        ("idle", window::paused),
        ("endure", window::reloads_and_switches),
        ("check", homework::check),
        ("lines", homework::lines),
        ("saves", homework::saves),
        ("rust", homework::in_rust),
        ("trace", homework::trace),
        ("grade", homework::grade),
        ("build", build::first_day),
        ("starter", build::starter),
        ("dev", build::dev_against_release),
    ];
    let names = all.map(|(name, _)| name);
    assert!(wanted.iter().all(|name| names.contains(&name.as_str())), "the benchmarks are {names:?}");
    for (name, run) in all {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            println!("{name}");
            run();
        }
    }
}

#[cfg(not(target_os = "linux"))]
fn main() {
    panic!("the benchmarks read /proc and run Xvfb, so they need Linux");
}

cfg_select! {
    target_os = "linux" => {
        mod build;
        mod files;
        mod frame;
        mod homework;
        mod link;
        mod measure;
        mod window;

        #[allow(dead_code, reason = "the tests use the rest")]
        #[path = "../suite/window/desktop.rs"]
        mod desktop;
        #[allow(dead_code, reason = "the tests use the rest")]
        #[path = "../suite/homework/labelled.rs"]
        mod labelled;
        #[allow(dead_code, reason = "the tests use the rest")]
        #[path = "../suite/support.rs"]
        mod support;
        #[path = "../../examples/support/recorder.rs"]
        mod recorder;
        #[path = "../suite/window/xvfb.rs"]
        mod xvfb;
    }
    _ => {}
}
