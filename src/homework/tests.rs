//! The exercises' data and scenes. `tests/suite/homework` checks real shaders.

use super::evidence::{Evidence, Focus};
use super::exercise::Mistake;
use super::*;
use crate::reference::Reference;
use crate::reference::lighting::Form;
use crate::scene::LightKind;

#[test]
fn every_released_mistake_is_named_somewhere_and_nothing_else_is() {
    let sources =
        [include_str!("naming.rs"), include_str!("diagnose.rs"), include_str!("checker.rs")].concat();
    let is_id = |text: &&str| text.contains('-') && text.chars().all(|c| c.is_ascii_lowercase() || c == '-');
    for id in sources.split('"').skip(1).step_by(2).filter(is_id).filter(|id| *id != "endless-loop") {
        assert_eq!(Mistake::named(id).id, id);
    }
    for mistake in Mistake::all() {
        assert!(sources.contains(&format!("\"{}\"", mistake.id)), "{}", mistake.id);
    }
}

#[test]
fn every_variant_changes_its_solution_and_can_be_run() {
    for exercise in Exercise::all() {
        let goal = exercise.goal().unwrap();
        let text: String = goal.solution.stages.iter().map(|stage| stage.text()).collect();
        let edited =
            exercise.variants.iter().map(|[old, _]| old).chain(exercise.between.iter().map(|[old, ..]| old));
        edited.for_each(|old| assert!(text.contains(old), "no `{old}` in the solution of {}", exercise.name));
        assert_eq!(goal.forms.len(), 1 << exercise.variants.len());
    }
}

#[test]
fn what_a_trial_expects_is_the_reference_in_every_form() {
    for exercise in ["specular", "spotlight"].map(|name| Exercise::find(name).unwrap()) {
        let checker = Checker::new(exercise, 0).unwrap();
        for trial in
            Evidence::plan(exercise, &checker.stages).iter().filter(|trial| trial.focus == Focus::All)
        {
            let mut reference = Reference::new(&trial.setting.scene, exercise.shading(), &trial.stage.frame);
            for form in Form::all(LightKind::Spot) {
                reference.forms = [form; 3];
                let expectation = Expectation { forms: [form; 3], ..Expectation::of_exercise(exercise) };
                for sample in trial.stage.samples.iter().step_by(17) {
                    let difference = trial.expected(&expectation, sample, sample.fragment.weights)
                        - reference.color(sample.x, sample.y);
                    assert!(difference.amax() < 1e-9, "{form:?} at {},{}", sample.x, sample.y);
                }
            }
        }
    }
}

/// So that an answer which clamps its colours is not told apart from one that does not.
#[test]
fn no_check_scene_burns_out_and_each_has_pixels_to_judge() {
    let exercise = Exercise::find("spotlight").unwrap();
    for stage in (0..6).flat_map(|seed| Checker::new(exercise, seed).unwrap().stages) {
        assert!(
            stage.samples.len() > 800 && stage.empty.len() > 100,
            "{} and {}",
            stage.samples.len(),
            stage.empty.len()
        );
        let mut reference = Reference::new(&stage.scene, exercise.shading(), &stage.frame);
        reference.forms.iter_mut().for_each(|form| form.cut_highlight = false);
        let brightest = reference.colors().iter().map(|color| color.max()).fold(0.0, f64::max);
        assert!(brightest < 1.0, "{brightest} with the camera at {}", stage.scene.camera.position);
    }
}

#[test]
fn a_seed_changes_the_scenes_and_always_in_the_same_way() {
    let light = |seed| Checker::new(&Exercise::all()[0], seed).unwrap().stages[0].scene.point_lights[0];
    assert!(light(7) == light(7) && light(7) != light(8) && light(7) != light(0));
}
