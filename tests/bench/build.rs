//! What a student waits for under `cargo run`.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use crate::measure::{median, medians, report, report_ratio, run, time};
use crate::support::{Process, Sandbox, repository};
use crate::xvfb::Xvfb;

fn cargo(line: &str, folder: &Path) -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(line.split(' ')).current_dir(folder).env_remove("RUSTC_WRAPPER");
    cargo
}

/// Reports the time of a project's first build, against that of an empty one with the six required crates. Both
/// start from nothing, with the crates already downloaded. The project's files go to the sandbox's `target`.
/// Returns its time in seconds.
fn against_the_six_crates(sandbox: &Sandbox, project: &Path, target: f64) -> f64 {
    let manifest = "[package]\nname = 'empty'\nedition = '2024'\n[dependencies]\nglow = '0.17'\nglutin = '0.32'\n\
        winit = '0.30'\nnalgebra-glm = '0.21'\ntobj = '4'\n\
        image = { version = '0.25', default-features = false, features = ['png', 'jpeg'] }\n";
    sandbox.write("empty/Cargo.toml", manifest).write("empty/src/main.rs", "fn main() {}");
    fs::copy(repository("Cargo.lock"), sandbox.path("empty/Cargo.lock")).unwrap();
    let [ours, empty] = [(project, "target"), (&sandbox.path("empty"), "empty/target")].map(|(folder, target)| {
        run(&mut cargo("fetch", folder));
        time(|| run(cargo("build", folder).env("CARGO_TARGET_DIR", sandbox.path(target)))) / 1000.0
    });
    report_ratio("first build / the six required crates", ours, empty, "s", Some(target));
    ours
}

/// The README's commands, in a fresh clone of the last commit.
pub fn first_day() {
    let sandbox = Sandbox::new();
    let clone = sandbox.path("clone");
    run(Command::new("git").args(["clone", "--quiet"]).arg(repository("")).arg(&clone));
    let first = against_the_six_crates(&sandbox, &clone, 2.0);
    let seconds = |line: &str, target: &str| {
        let mut command = cargo(line, &clone);
        command.env("CARGO_TARGET_DIR", sandbox.path(target)).env("CARGO_INSTALL_ROOT", sandbox.path(&format!("{target}-root")));
        time(|| run(&mut command)) / 1000.0
    };

    let install = seconds("install --debug --locked --path .", "target");
    let installed = Sandbox::new().with_program(sandbox.path("target-root/bin/shadelab"));
    let verdict = time(|| (installed.run("reset diffuse"), installed.run("check diffuse").expect(1, &["diffuse"]))) / 1000.0;
    report_ratio("the README's path to the first verdict / that build", first + install + verdict, first, "s", Some(1.1));

    let compiling = seconds("test --no-run", "target");
    report_ratio("compiling the tests after it / that build", compiling, first, "s", None);
    report_ratio("and running them too", compiling + seconds("test", "target"), first, "s", Some(1.0));

    let from_git = seconds(&format!("install --locked --git file://{}", clone.display()), "other");
    report_ratio("`cargo install --git` / that build", from_git, first, "s", Some(1.2));
}

/// What `shadelab init` writes: its first build, and from an edit of `main.rs` to the window's pixels.
pub fn starter() {
    let sandbox = Sandbox::new();
    sandbox.run("init mine").expect(0, &[]);
    against_the_six_crates(&sandbox, &sandbox.path("mine"), 1.15);

    let (server, source, mut red) = (Xvfb::start(&sandbox), sandbox.read("mine/src/main.rs"), 0_u8);
    let [on_screen] = medians(5, || {
        red += 20;
        // A new field changes a type, and so is more work for the compiler than a new number.
        let edited = source
            .replace("clear_color(0.44, 0.57, 0.75", &format!("clear_color({red}.0 / 255.0, 0.0, 0.0"))
            .replace("struct Scene {", &format!("struct Scene {{ _new: [u8; {red}],"))
            .replace("Ok(Scene {", &format!("Ok(Scene {{ _new: [0; {red}],"));
        sandbox.write("mine/src/main.rs", edited);
        let mut command = cargo("run --quiet", &sandbox.path("mine"));
        command.env("CARGO_TARGET_DIR", sandbox.path("target")).env("DISPLAY", &server.display).env_remove("WAYLAND_DISPLAY");
        let _program = Process(command.stdout(Stdio::null()).spawn().unwrap());
        [time(|| {
            while server.pixel(0, 0) != [red, 0, 0] {
                sleep(Duration::from_millis(1));
            }
        })]
    });
    report("an edit of main.rs, to the window's pixels", on_screen, "ms", 3000.0);
}

pub fn dev_against_release() {
    let built = run(&mut cargo("build --message-format=json", &repository("")));
    let messages = built.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let dev = messages.rev().find_map(|message| message["executable"].as_str().map(str::to_owned)).unwrap();
    let sandbox = Sandbox::new();
    let server = Xvfb::start(&sandbox);
    let wait_until = |holds: &dyn Fn() -> bool| {
        while !holds() {
            sleep(Duration::from_millis(1));
        }
    };
    let next_frame = || {
        server.scribble();
        wait_until(&|| !server.is_scribbled());
    };
    // The demo itself, with its panel: the time to its first image, and from one frame to the next.
    let measure = |program: &str| {
        wait_until(&|| server.pixel(0, 0) == [0; 3]);
        let mut demo = Command::new(program);
        demo.args(["--msaa", "0"]).current_dir(sandbox.path("")).stderr(Stdio::null());
        let _demo = Process(demo.env("DISPLAY", &server.display).env_remove("WAYLAND_DISPLAY").spawn().unwrap());
        let start = time(|| wait_until(&|| server.pixel(0, 0) != [0; 3]));
        [start, median((0..30).map(|_| time(next_frame)).collect())]
    };
    let [dev_start, dev_frame, start, frame] = medians(7, || {
        let ([a, b], [c, d]) = (measure(&dev), measure(env!("CARGO_BIN_EXE_shadelab")));
        [a, b, c, d]
    });
    report_ratio("`cargo run` / release, start-up", dev_start, start, "ms", Some(1.5));
    report_ratio("`cargo run` / release, a frame", dev_frame, frame, "ms", Some(1.5));
}
