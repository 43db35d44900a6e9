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

/// A loop up to a uniform, against the same loop up to a constant, in each stage.
pub fn uniform_bound() {
    let sandbox = Sandbox::new();
    let sum = "vec3 color = vec3(0.1);
        for (int i = 0; i < count; i++) color += 0.3 * max(0.0, dot(normalize(N), normalize(vec3(i - 1, 1, 1))));";
    let stages = [
        ("fragment", "--model plane --size 1200x1200", "V = Normal;", format!("vec3 N = V; {sum} o = vec4(color, 1);")),
        ("vertex", "--model bunny --size 64x64", &format!("vec3 N = Normal; {sum} V = color;"), "o = vec4(V, 1);".to_owned()),
    ];
    for (stage, scene, vertex, fragment) in stages {
        for storage in ["uniform", "const"] {
            let head = format!("#version 330\n{storage} int count = 3;\n");
            let inputs = "in vec3 Position, Normal; uniform mat4 MVP; out vec3 V;";
            let main = format!("void main() {{ {vertex} gl_Position = MVP * vec4(Position, 1); }}");
            sandbox.write(&format!("{storage}.vs"), format!("{head}{inputs}\n{main}"));
            sandbox.write(&format!("{storage}.fs"), format!("{head}in vec3 V; out vec4 o;\nvoid main() {{ {fragment} }}"));
        }
        let frame = |name: &str| {
            let run = sandbox.run(&format!("bench {scene} --msaa 0 --frames 20 --json --shader {name}.fs"));
            run.expect(0, &[]).json()["frame_ms"].as_f64().unwrap()
        };
        let [uniform, constant] = medians(5, || [frame("uniform"), frame("const")]);
        report_ratio(&format!("a {stage} loop up to a uniform / a constant"), uniform, constant, "ms", None);
    }
}
