//! The exercises' data and scenes. `tests/suite/homework` checks real shaders.

use super::evidence::{Evidence, Focus};
use super::exercise::Mistake;
use super::search::Guess;
use super::*;
use crate::reference::Reference;
use crate::reference::lighting::Form;
use crate::reference::mistaken::{
    Code, Suspect, Technique, ambient_suspects, light_suspects, technique_suspects,
};
use crate::scene::{LightKind, Named};

#[test]
fn every_suspect_is_a_described_mistake() {
    let lights = [true, false].into_iter().flat_map(|per_vertex| light_suspects(LightKind::Spot, per_vertex));
    let lights =
        lights.chain(Technique::NAMES.iter().flat_map(|(_, technique)| technique_suspects(*technique)));
    for suspect in lights
        .chain(ambient_suspects())
        .chain([Suspect::any_ramp(), Suspect::wrong_light(LightKind::Point, [true; 2])])
    {
        assert_eq!(Mistake::named(suspect.mistake).id, suspect.mistake);
    }
}

#[test]
fn with_no_slips_the_mistaken_model_is_the_reference_in_every_form() {
    for exercise in ["specular", "spotlight"].map(|name| Exercise::find(name).unwrap()) {
        let checker = Checker::new(exercise, 0).unwrap();
        for trial in
            Evidence::plan(exercise, &checker.stages).iter().filter(|trial| trial.focus == Focus::All)
        {
            let mut reference = Reference::new(&trial.setting.scene, exercise.shading(), &trial.stage.frame);
            for form in Form::all(LightKind::Spot) {
                reference.forms = [form; 3];
                let guess = Guess { lights: [Some(Code::right(form)); 3], ..Guess::default() };
                for sample in trial.stage.samples.iter().step_by(17) {
                    let difference = guess.color(trial, sample, sample.surface.fragment.weights)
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
