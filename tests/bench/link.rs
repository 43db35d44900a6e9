//! What inferring a shader's inputs adds to a link, and what inspecting it does.

use shadelab::{Gl, ShaderProg};

use crate::measure::{medians, report, report_ratio, time};
use crate::support::Sandbox;

/// The largest of the conventions, against itself with each uniform declared to be its own setting.
pub fn inference() {
    let sandbox = Sandbox::new();
    let cases = include_str!("../shaders/conventions.txt").split("\n== ");
    for file in cases.flat_map(|case| case.split("\n-- ").skip(1)) {
        let (name, text) = file.split_once('\n').unwrap();
        sandbox.write(name, text);
    }
    let names = "gDirectionalLight gPointLights gSpotLights gMaterial gNumPointLights many gEyeWorldPos gAmbientLight \
                 model view projection";
    let names_settled: String = names.split_whitespace().map(|name| format!("\n#pragma shadelab param {name}")).collect();
    sandbox.write("settled.frag", sandbox.read("nested.frag") + &names_settled);
    sandbox.write("world.vert", sandbox.read("world.vert").replace("aNormal", "Normal"));
    let gl = Gl::headless().unwrap();
    let link = |name| time(|| ShaderProg::load_from_files(&gl, sandbox.path("world.vert"), sandbox.path(name)).unwrap());
    let [inferred, settled] = medians(41, || [link("nested.frag"), link("settled.frag")]);
    report_ratio("a link with inference / without", inferred, settled, "ms", None);
    report("what it adds", inferred - settled, "ms", 20.0);

    // The commands also run a shader to check what was inferred, and the settled one has nothing to check.
    let run = |name| time(|| sandbox.run(&format!("uniforms --shader world.vert,{name}")).expect(0, &[]));
    let [checked, settled] = medians(21, || [run("nested.frag"), run("settled.frag")]);
    report_ratio("uniforms, with the check of its bindings / without", checked, settled, "ms", None);
    report("what it adds", checked - settled, "ms", 30.0);

    // No value makes this one's image sound, so every step is tried until the check's operations run out.
    let unknowns = Vec::from_iter((0..40).map(|at| format!("quux{at}")));
    let hopeless = sandbox.read("nested.frag").replace("void main", "void shaded")
        + &format!("\nuniform float {};\n", unknowns.join(", "))
        + &format!("void main() {{ shaded(); if (gl_FragCoord.x + {} > 0.0) discard; }}\n", unknowns.join(" * "));
    let own = String::from_iter(unknowns.iter().map(|name| format!("\n#pragma shadelab param {name}")));
    sandbox.write("hopeless.frag", &hopeless).write("stated.frag", hopeless + &names_settled + &own);
    let [checked, settled] = medians(21, || [run("hopeless.frag"), run("stated.frag")]);
    report_ratio("the same, if no binding is sound", checked, settled, "ms", None);
    report("what it adds", checked - settled, "ms", 30.0);
}

/// `uniforms` loads and links as `inspect` does, and then stops. The cube's image takes next to no time to review.
pub fn inspection() {
    let sandbox = Sandbox::new();
    for (what, scene) in [("the laws", "--model cube --size 8x8"), ("with the bunny's image", "")] {
        let run = |command: &str| time(|| sandbox.run(&format!("{command} --shader spotlight {scene}")).expect(0, &[]));
        let [inspect, uniforms] = medians(15, || [run("inspect"), run("uniforms")]);
        report_ratio(&format!("inspect / uniforms, {what}"), inspect, uniforms, "ms", None);
        report("what it adds", inspect - uniforms, "ms", 100.0);
    }
}
