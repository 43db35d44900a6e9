//! `shadelab homework`, in the window.

use super::desktop::{Desktop, crop};
use crate::homework::answer::Answer;
use crate::support::*;

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn it_opens_the_first_unfinished_exercise_and_judges_each_save() {
    let sandbox = Sandbox::new();
    Answer::solution("diffuse").write(&sandbox, "homework/diffuse");
    let desktop = Desktop::open(&sandbox, "homework");
    // Yours, the expected one and the difference, below their labels.
    let panes = || [[0, 40], [440, 40], [0, 370]].map(|at| crop(&desktop.screen(880, 660), at, [440, 290]));
    let is_black = |pane| matches(&pane, &shadelab::image::RgbImage::new(440, 290));
    desktop.is_titled("specular: not yet");
    desktop.reads("Progress: 1 of");
    desktop.wait_until("a difference", || {
        let [yours, expected, difference] = panes();
        !matches(&yours, &expected) && !is_black(difference)
    });

    desktop.click("Show hint 1 of 3");
    desktop.reads("1. A highlight is");
    sandbox.run("hint specular").expect(0, &["Hint 2"]);
    Answer::world("specular").edit(&[("reflect(-l", "reflect(l")]).write(&sandbox, "homework/specular");
    desktop.reads("The mirror vector points the wrong way");
    desktop.says("[reflect-sign]");
    sandbox.write("homework/specular.fs", "void main() { oops }");
    desktop.is_titled("does not compile");
    desktop.reads("specular.fs:1");

    // The expected picture takes the student's own right form, and one camera serves all three.
    Answer::world("specular").write(&sandbox, "homework/specular");
    desktop.is_titled("specular: passed");
    let before = panes();
    desktop.drag(1, [500, 300], [560, 280]);
    desktop.wait_until("no difference, from a new side", || {
        let [yours, expected, difference] = panes();
        agreement(&expected, &before[1]) < 0.9 && matches(&yours, &expected) && is_black(difference)
    });
    desktop.click("Next: phong");
    desktop.is_titled("phong: not yet");
}
