//! The Lights tab.

use egui::{RichText, Ui};
use glm::{Vec3, vec3};

use super::widgets::{self, Scale};
use crate::limits;
use crate::scene::{DirectionalLight, LightOptions, PointLight, Scene, SpotLight};

pub(super) fn show(ui: &mut Ui, scene: &mut Scene) {
    widgets::color(ui, "ambient", &mut scene.ambient, 1.0);
    widgets::color(ui, "background", &mut scene.background, 1.0);
    ui.checkbox(&mut scene.markers, "markers, which can be dragged");

    each(
        ui,
        "directional light",
        &mut scene.directional_lights,
        |light| &mut light.options,
        |ui, light| {
            widgets::color(ui, "radiance", &mut light.radiance, 4.0);
            widgets::direction(ui, &mut light.direction);
        },
    );
    each(
        ui,
        "point light",
        &mut scene.point_lights,
        |light| &mut light.options,
        |ui, light| {
            widgets::color(ui, "intensity", &mut light.intensity, 100.0);
            widgets::numbers(ui, "position", light.position.as_mut_slice());
        },
    );
    each(
        ui,
        "spot light",
        &mut scene.spot_lights,
        |light| &mut light.options,
        |ui, light| {
            widgets::color(ui, "intensity", &mut light.intensity, 100.0);
            widgets::numbers(ui, "position", light.position.as_mut_slice());
            widgets::direction(ui, &mut light.direction);
            // The angle that is moved pushes the other along, so that the cone stays a cone.
            if widgets::slider(ui, "cutoff start", &mut light.cutoff_start, 0.0..=90.0, Scale::Linear) {
                light.cutoff_start = light.cutoff_start.clamp(0.0, 180.0);
                light.total_width = light.total_width.max(light.cutoff_start);
            }
            if widgets::slider(ui, "total width", &mut light.total_width, 0.0..=90.0, Scale::Linear) {
                light.total_width = light.total_width.clamp(0.0, 180.0);
                light.cutoff_start = light.cutoff_start.min(light.total_width);
            }
        },
    );

    ui.add_space(8.0);
    ui.add_enabled_ui(scene.lights(0.0).count() < limits::LIGHTS, |ui| {
        widgets::row(ui, "add", |ui, _| {
            let white = Vec3::repeat(0.5);
            scene.directional_lights.extend(
                ui.button("directional")
                    .clicked()
                    .then(|| DirectionalLight::new(vec3(0.6, -0.8, 0.0), white)),
            );
            scene
                .point_lights
                .extend(ui.button("point").clicked().then(|| PointLight::new(vec3(-0.8, 0.8, 0.8), white)));
            scene.spot_lights.extend(
                ui.button("spot")
                    .clicked()
                    .then(|| SpotLight::new(vec3(0.0, 2.0, 0.0), -Vec3::y(), white * 4.0, 20.0, 30.0)),
            );
        });
    });
}

/// A section for each light of one kind, with its switch and a button that removes it.
fn each<L>(
    ui: &mut Ui,
    kind: &str,
    lights: &mut Vec<L>,
    options: fn(&mut L) -> &mut LightOptions,
    controls: fn(&mut Ui, &mut L),
) {
    let (is_only, mut number) = (lights.len() == 1, 0);
    lights.retain_mut(|light| {
        number += 1;
        let name = if is_only { kind.to_owned() } else { format!("{kind} {number}") };
        ui.separator();
        let section = |ui: &mut Ui| {
            let title = |ui: &mut Ui| {
                ui.checkbox(&mut options(light).enabled, RichText::new(&name).strong());
                ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                    ui.small_button("remove").clicked()
                })
                .inner
            };
            let is_removed = ui.horizontal(title).inner;
            controls(ui, light);
            !is_removed
        };
        ui.push_id((kind, number), section).inner
    });
}
