//! Legal GLSL and ordinary files that are easy to misread.

use crate::support::*;

const GREEN: [u8; 3] = [0, 255, 0];
const SMALL: &str = "--model plane --size 32x32";

/// A fragment shader that is green if `test` holds, and else red.
fn green_if(globals: &str, test: &str) -> String {
    format!(
        "#version 330\n{globals}\nout vec4 o;\nvoid main() {{ o = {test} ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1); }}\n"
    )
}

/// The driver and the interpreter must both make the middle pixel green. Returns what the trace said.
fn expect_green(sandbox: &Sandbox, flags: &str) -> String {
    let options = format!("--model sphere --size 32x32 --shader a.fs {flags}");
    let (image, said) = sandbox.render_noting(&options);
    assert_eq!(centre(&image), GREEN, "{said}");
    let trace = sandbox.run(&format!("trace 16,16 {options}"));
    assert!(trace.out.contains("(0.000, 1.000, 0.000, 1.000)"), "{}{}", trace.out, trace.err);
    trace.out + &trace.err
}

#[test]
fn an_include_in_a_branch_that_is_not_taken_is_not_read() {
    let sandbox = Sandbox::new();
    sandbox.write("yes.glsl", "bool yes() { return true; }\n");
    sandbox.write(
        "one.glsl",
        "#ifndef ONE\n#define ONE\n#include \"two.glsl\"\n#include \"yes.glsl\"\n#endif\n",
    );
    sandbox.write("two.glsl", "#ifndef TWO\n#define TWO\n#include \"one.glsl\"\n#endif\n");
    for globals in [
        "#if 0\n#include \"gone.glsl\"\n#else\n#include \"yes.glsl\"\n#endif",
        "#define LEVEL 1\n#if LEVEL > 1\n#include \"yes.glsl\"\n#endif\n#include \"yes.glsl\"",
        "#ifdef GL_ES\nprecision highp float;\n#endif\n#ifdef NO\n#include \"gone.glsl\"\n#endif\n#include \"yes.glsl\"",
        "#include \"one.glsl\"",
    ] {
        expect_green(sandbox.write("a.fs", green_if(globals, "yes()")), "");
    }
    // Only the dialect knows this condition.
    let webgl =
        "#ifdef GL_ES\n#include \"yes.glsl\"\n#endif\nvoid main() { gl_FragColor = vec4(0, yes(), 0, 1); }";
    expect_green(sandbox.write("a.fs", webgl), "");
}

#[test]
fn an_integer_keeps_all_its_bits() {
    let sandbox = Sandbox::new();
    let test = "seed == 0x9E3779B9u && pair == ivec2(-2147483647, 3)";
    let initialised = "uniform uint seed = 0x9E3779B9u; uniform ivec2 pair = ivec2(-2147483647, 3);";
    let said = expect_green(sandbox.write("a.fs", green_if(initialised, test)), "");
    assert!(said.contains("2654435769"), "{said}");
    sandbox.write(
        "scene.toml",
        "object = [{ model = \"sphere\" }]\n[uniforms]\nseed = 0x9E3779B9\npair = [-2147483647, 3]\n",
    );
    for globals in ["uniform uint seed; uniform ivec2 pair;", "uniform Block { uint seed; ivec2 pair; };"] {
        sandbox.write("a.fs", green_if(globals, test));
        expect_green(&sandbox, "--uniform seed=2654435769 --uniform pair=-2147483647,3");
        expect_green(&sandbox, "--scene scene.toml");
    }
}

#[test]
fn legal_glsl_is_traced() {
    let sandbox = Sandbox::new();
    for (globals, test) in [
        ("", "gl_MaxVaryingComponents >= 60 && gl_MaxFragmentUniformComponents >= 1024"),
        ("bool f() { float a[]; a[2] = 1.0; return a[2] == 1.0; }", "f()"),
        (
            "int one(out int n) { n = 1; return 2; }\nbool f() { float g; return one(g) == 2 && g == 1.0; }",
            "f()",
        ),
        (
            "bool f() { vec2 u; u.x = 3.0; return mix(vec2(1, 2), u, bvec2(true, false)) == vec2(3, 2); }",
            "f()",
        ),
    ] {
        let said = expect_green(sandbox.write("a.fs", green_if(globals, test)), "");
        assert!(
            !said.contains("warning") && !said.contains("cannot be traced") && !said.contains("gl_temp"),
            "{said}"
        );
    }
    sandbox.write("a.fs", green_if("uniform float zero = 0.0;", "pow(zero, zero) < 2.0"));
    sandbox.run("trace 16,16 --model sphere --size 32x32 --shader a.fs").expect(0, &["[pow-zero]"]);
}

#[test]
fn old_glsl_clamps_a_vertexs_colour_and_has_eight_texture_coordinates() {
    let sandbox = Sandbox::new();
    for ending in ["", "if (gl_Vertex.w > 0.0) return; else gl_FrontColor.r = 1.0;"] {
        let body = format!(
            "gl_Position = ftransform(); gl_TexCoord[7] = vec4(0.2); gl_FrontColor = vec4(-1, 5, 0, 1); {ending}"
        );
        sandbox.write("a.vs", format!("void main() {{ {body} }}"));
        sandbox.write("a.fs", "void main() { gl_FragColor = 0.4 * gl_Color + gl_TexCoord[7]; }");
        assert_eq!(centre(&sandbox.render("--model sphere --size 32x32 --shader a.fs")), [51, 153, 51]);
    }
}

#[test]
fn a_loop_that_ends_leaves_no_tint_at_an_edge_and_a_uniform_bound_is_still_guarded() {
    let sandbox = Sandbox::new();
    sandbox.write("scene.toml", "background = [0, 0, 0]\nobject = [{ model = \"sphere\", scale = 2 }]\n");
    let steps = "#version 330\nin vec3 iNormalEye, iPosEye; out vec4 o;
        void main() {
            float step = 0.1 * max(abs(dot(normalize(iNormalEye), normalize(iPosEye))), 0.02), depth = 0.0;
            while (depth < 1.0) depth += step;
            o = vec4(0, min(depth, 1.0), 0, 1);
        }";
    sandbox
        .write("a.fs", steps)
        .run("render scene.toml --size 200x200 --msaa 4 --shader a.fs -o a.png")
        .expect(0, &[]);
    let image = sandbox.image("a.png");
    assert!(image.pixels().all(|pixel| pixel[0] == 0 && pixel[2] == 0) && centre(&image) == GREEN);

    let counted = "uniform int count; bool f() { float sum = 0.0; for (int i = 0; i < count; i++) sum += sin(gl_FragCoord.x + float(i)); return sum < 1e9; }";
    expect_green(sandbox.write("a.fs", green_if(counted, "f()")), "--uniform count=100");
    let said = sandbox.run(&format!("render {SMALL} --shader a.fs --uniform count=2000000000 -o a.png")).err;
    assert!(said.contains("[endless-loop]"), "{said}");
}

const SQUARE: &str = "mtllib m.mtl\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nusemtl a\n";

#[test]
fn one_odd_line_of_a_model_gets_a_warning_and_the_model_is_drawn() {
    let sandbox = Sandbox::new();
    let draw = |obj: &str, mtl: &str| {
        sandbox
            .write("m.obj", format!("{SQUARE}{obj}\n"))
            .write("m.mtl", format!("newmtl a\nKd 0 1 0\n{mtl}\n"));
        sandbox.render_noting("m.obj --size 32x32 --shader full_phong")
    };
    let expected = draw("f 1 2 3 4", "").0;
    for obj in [
        "vn nan nan nan\nf 1//1 2//1 3//1 4//1",
        "vn -1.#IND00 0 0\nf 1//1 2//1 3//1 4//1",
        "f 1//0 2//1 3//1 4//1\nvn 0 0 1",
        "vt inf 0\nf 1/2 2/2 3/2 4/2",
    ] {
        let (image, said) = draw(obj, "");
        assert!(image == expected && said.contains("warning") && said.contains("m.obj:8:"), "{obj}: {said}");
    }
    for mtl in ["Ns nan", "Ke", "Ks 0.5 0.5", "Kd 1 nan 0", "d 1 illum 2", "Kd 0 1 0 green", "d 0"] {
        let (image, said) = draw("f 1 2 3 4", mtl);
        assert!(image == expected && said.contains("m.mtl:3:"), "{mtl}: {said}");
    }
}

#[test]
fn a_damaged_image_and_one_of_sixteen_bits_are_told_in_plain_words() {
    use shadelab::image::{ImageBuffer, Luma};
    let sandbox = Sandbox::new();
    ImageBuffer::from_fn(8, 8, |x, _| Luma([x as u16 * 50])).save(sandbox.path("h.png")).unwrap();
    sandbox.write("m.obj", format!("{SQUARE}f 1/1 2/1 3/1\n")).write("m.mtl", "newmtl a\nbump h.png\n");
    let said = || sandbox.render_noting("m.obj --size 8x8").1;
    assert!(said().contains("16 bits"), "{}", said());

    // The last chunk has 12 bytes, and the checksum of the pixels comes before it.
    let mut bytes = std::fs::read(sandbox.path("h.png")).unwrap();
    let at = bytes.len() - 13;
    bytes[at] ^= 1;
    sandbox.write("h.png", bytes);
    assert!(said().contains("its checksum is wrong") && !said().contains('{'), "{}", said());
}
