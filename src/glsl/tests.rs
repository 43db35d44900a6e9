//! The GLSL front end, with no driver. `tests/suite/shaders.rs` draws with the results.

use std::fs;

use proptest::prelude::*;

use super::*;
use crate::diagnostic::Severity;
use crate::testing::seeded;

/// Loads the first of `files` as one stage.
fn load(stage: Stage, files: &[(&str, &[u8])]) -> Result<StageSource> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    StageSource::load(
        &mut Loader::default(),
        stage,
        &File::Disk(folder.path().join(files[0].0)),
        &mut Pragmas::default(),
    )
}

fn fragment(text: impl AsRef<[u8]>) -> Result<StageSource> {
    load(Stage::Fragment, &[("a.fs", text.as_ref())])
}

/// The driver's text, as tokens with one space between them.
fn words(source: &StageSource) -> String {
    token::all(&source.lines).iter().map(|token| token.text).collect::<Vec<_>>().join(" ")
}

#[test]
fn webgl_becomes_330_core() {
    let source = fragment(
        "#extension GL_OES_standard_derivatives : enable\nprecision mediump float;\nuniform sampler2D texture;\nvarying highp vec2 uv;\n\
         void main() { gl_FragColor = texture2D(texture, uv); }",
    );
    assert_eq!(
        words(&source.unwrap()),
        "# version 330 core layout ( location = 0 ) out vec4 shadelab_FragColor ; uniform sampler2D shadelab_texture ; in vec2 uv ; \
         void main ( ) { shadelab_FragColor = texture ( shadelab_texture , uv ) ; }"
    );
}

#[test]
fn old_words_are_replaced_under_330_too() {
    let source = fragment(
        "// mine\n#version 330 core\nout vec4 c;\nvoid main() { vec4 texture = textureCube(m, d); gl_FragColor = texture; }",
    );
    assert_eq!(
        words(&source.unwrap()),
        "# version 330 core out vec4 c ; void main ( ) { vec4 shadelab_texture = texture ( m , d ) ; c = shadelab_texture ; }"
    );
}

#[test]
fn only_names_that_are_used_and_not_declared_are_added() {
    let added = |text: &str| -> Vec<String> {
        let source = load(Stage::Vertex, &[("a.vs", text.as_bytes())]).unwrap();
        source
            .declarations
            .into_iter()
            .filter(|declaration| declaration.place.is_none())
            .map(|declaration| declaration.name)
            .collect()
    };
    assert_eq!(
        added(
            "uniform mat4 a, viewMatrix; void main() { vec3 normal = normalMatrix * normal; viewMatrix * light.position; }"
        ),
        ["normal", "normalMatrix"]
    );
    assert_eq!(
        added("void main() { mat4 modelViewMatrix = view * model; modelViewMatrix * position; } // uv"),
        ["position"]
    );
    assert_eq!(added("#version 330 core\nin vec3 Normal; void main() { normalMatrix * normal; }"), [""; 0]);
}

#[test]
fn declarations_are_read_in_each_form() {
    let source = fragment(
        "layout(location = 2) flat in vec3 a; uniform float b = max(1.0, 2.0), c[2]; struct L { vec3 x, y; }; uniform L d;\n\
         in Block { vec3 e; } f; float g(in vec3 h) { float i; } void main() {}",
    );
    let found: Vec<String> = source
        .unwrap()
        .declarations
        .iter()
        .map(|d| format!("{:?} {} {} {:?}", d.storage, d.type_name, d.name, d.location))
        .collect();
    let expected = [
        "In vec3 a Some(2)",
        "Uniform float b None",
        "Uniform float c None",
        "Uniform L d None",
        "In Block Block None",
        "Function float g None",
        "Function void main None",
    ];
    assert_eq!(found, expected);
}

#[test]
fn a_comment_that_ends_in_the_byte_of_a_backslash_swallows_nothing() {
    for comment in [&b"\xa5\x5c"[..], b"\x94\x5c", b"\xb3\x5c\xa5\x5c", b"caf\xe9 \\"] {
        let source = fragment([b"// ", comment, b"\r\nvoid main() {}"].concat()).unwrap();
        assert_eq!(words(&source), "# version 330 core void main ( ) { }");
    }
}

#[test]
fn continued_lines_are_joined() {
    assert!(
        fragment("#define A 1 + \\\n 2 + \\\n 3\nvoid main() {}")
            .unwrap()
            .text()
            .contains("#define A 1 +  2 +  3\n\n\nvoid")
    );
}

#[test]
fn includes_are_relative_and_read_once_and_keep_their_lines() {
    let files: [(&str, &[u8]); 3] = [
        ("a.fs", b"#include \"lib/b.glsl\"\n#include \"lib\\c.glsl\"\nvoid main() {}"),
        ("lib/b.glsl", b"#include \"c.glsl\"\nfloat b;"),
        ("lib/c.glsl", b"#version 330\n\nfloat c;"),
    ];
    let source = load(Stage::Fragment, &files).unwrap();
    assert_eq!(words(&source), "# version 330 core float c ; float b ; void main ( ) { }");
    let line = source.text().lines().position(|line| line == "float c;").unwrap() + 1;
    assert!(
        source.explain_log(&format!("0:{line}(1): error: no"), true)[0].to_string().contains("c.glsl:3:1")
    );
}

#[test]
fn bad_text_is_refused_with_its_line_and_cause() {
    for (text, line, cause) in [
        ("void main() {\n  float\u{a0}x;\n}", 2, "a no-break space (`\u{a0}`, U+00A0)"),
        ("void main() {}\u{a0}", 1, "a no-break space"),
        ("\n#include “a.glsl”", 2, "a curly double quote"),
        ("void main() { a − b; }", 1, "minus sign"),
        ("void main() { a； }", 1, "type ; in its place"),
        ("\n\n#include \"a.fs\"", 3, "include loop"),
        ("#include \"gone.glsl\"", 1, "cannot find `gone.glsl`"),
        ("void main() {}\n/* open", 2, "never closed"),
        ("#pragma shadelab bind x\nvoid main() {}", 1, "bind NAME SOURCE"),
        ("void main() { gl_LightSource[0]; }", 1, "fixed-function"),
        ("", 1, "no `main`"),
    ] {
        let error = fragment(text).unwrap_err().to_string();
        assert!(error.contains(&format!("a.fs:{line}:")) && error.contains(cause), "{error}");
    }
}

#[test]
fn size_and_depth_are_limited() {
    assert!(fragment(" ".repeat(2 << 20)).unwrap_err().to_string().contains("limit of 1 MiB"));
    let chain: Vec<(String, String)> =
        (0..20).map(|i| (format!("{i}.glsl"), format!("#include \"{}.glsl\"", i + 1))).collect();
    let files: Vec<(&str, &[u8])> = chain.iter().map(|(name, text)| (&**name, text.as_bytes())).collect();
    assert!(load(Stage::Fragment, &files).unwrap_err().to_string().contains("limit of 16 deep"));
}

#[test]
fn every_vendors_log_points_at_the_students_line() {
    // The driver's line 4 is the file's line 2: `#version` and the colour output come before it.
    let source = fragment("void main() {\n    gl_FragColor = shine;\n}").unwrap();
    for log in [
        "0:4(22): error: `shine' undeclared",
        "0(4) : error C1008: undefined variable \"shine\"",
        "ERROR: 0:4: Use of undeclared identifier 'shine'",
        "ERROR: 0:4: 'shine' : undeclared identifier",
        "Fragment shader failed to compile with the following errors:\nERROR: 2:4: error(#143) Undeclared identifier: 'shine'\nERROR: error(#273) 1 compilation errors.",
    ] {
        let messages = source.explain_log(log, true);
        let shown = messages[0].to_string();
        assert!(
            messages.len() == 1
                && shown.contains("a.fs:2:20")
                && shown.contains("gl_FragColor = shine;\n  |                    ^^^^^"),
            "{shown}"
        );
    }
    assert_eq!(source.explain_log("out of memory", true)[0].help, ["out of memory"]);
    assert_eq!(source.explain_log("0(4) : warning C7050: maybe", false)[0].severity, Severity::Warning);
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_text_becomes_ascii_330_or_an_error(pieces in prop::collection::vec(
        "\n|\n| | |;|\\{|\\}|\\(|\\)|,|//|/\\*|\\*/|\\\\|#|#version 100|#define|#extension|#if|#endif|layout|uniform|varying|precision|vec4|texture|texture2D|gl_FragColor|normal|é|1\\.0", 0..30,
    ), log in "(0:[0-9]{1,2}\\([0-9]{1,2}\\): error: syntax error `.'|ERROR: 0:[0-9]: \\PC{0,5}|\\PC{0,12})") {
        let text = format!("void main() {{}}\n{}", pieces.join(" "));
        match fragment(&text) {
            Ok(source) => {
                prop_assert!(source.text().is_ascii() && source.text().starts_with("#version 330 core\n"));
                // Every line of the file is still there, in order.
                prop_assert!(source.lines.iter().filter_map(|line| Some(line.origin.as_ref()?.1)).eq(1..=text.split('\n').count()));
                prop_assert!(source.explain_log(&log, true)[0].to_string().starts_with("error"));
            }
            Err(error) => prop_assert!(error.to_string().contains("a.fs:"), "{}", error),
        }
    }

    #[test]
    fn comments_change_nothing(comments in prop::collection::vec("//\\PC{0,8}\n|/\\*[a-z/#\n功]{0,8}\\*/| ", 9)) {
        let tokens = ["varying", "vec4", "c", ";", "void", "main", "(){gl_FragColor", "=c", ";}"];
        let commented: String = tokens.iter().zip(&comments).map(|(token, comment)| format!("{comment}{token}")).collect();
        prop_assert_eq!(words(&fragment(commented).unwrap()), words(&fragment(tokens.join(" ")).unwrap()));
    }
}
