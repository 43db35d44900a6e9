//! What each standard uniform holds for one draw. The driver and the interpreter are both fed from here.

use std::sync::Arc;

use glm::{vec2, vec3};

use super::{DrawCall, UniformData};
use crate::interpreter::Image;
use crate::scene::{BackFaces, ImageTexture, LightKind, Specular};

pub(crate) enum Value {
    /// With how many of them count. A matrix is column by column.
    Numbers([f32; 16], usize),
    Image(Image),
    /// The frame's shadow maps, which are on the GPU.
    ShadowMaps,
    /// The uniform stays as it is.
    Nothing,
}

fn of(value: impl UniformData) -> Value {
    let (mut numbers, mut count) = ([0.0; 16], 0);
    value.with_numbers(|given| {
        count = given.len();
        numbers[..count].copy_from_slice(given);
    });
    Value::Numbers(numbers, count)
}

fn map(texture: &Option<Arc<ImageTexture>>) -> Value {
    Value::Image(texture.clone().map_or(Image::White, Image::Texture))
}

impl DrawCall<'_> {
    /// The value of the standard uniform `name`. `index` is that of an element of `sceneLights`.
    pub(crate) fn value(&self, name: &str, index: usize) -> Value {
        let Self { scene, frame, transforms, material, .. } = *self;
        // A light that the scene lacks is black.
        let directional = || scene.first_light(LightKind::Directional, frame.time);
        let point = || scene.first_light(LightKind::Point, frame.time);
        let spot = || scene.first_light(LightKind::Spot, frame.time);
        let sky =
            |is_glossy| Value::Image(Image::Environment { skybox: scene.environment().clone(), is_glossy });
        match name {
            "MVP" => of(transforms.mvp()),
            "worldMatrix" => of(transforms.world),
            "viewMatrix" => of(transforms.view),
            "projMatrix" => of(transforms.proj),
            "modelViewMatrix" => of(transforms.model_view()),
            // The shader's `normalMatrix` is one of these two, by its space.
            "eyeNormalMatrix" => of(transforms.eye_normal()),
            "worldNormalMatrix" => of(transforms.world_normal()),
            "cameraPos" => of(scene.camera.position),
            "time" => of(frame.time as f32),
            "resolution" => of(vec2(frame.width as f32, frame.height as f32)),

            "Ka" => of(material.ka),
            "Kd" => of(material.kd),
            "Ks" => of(material.ks),
            // Exporters write `Ns 0`, and GLSL leaves pow(0, 0) undefined.
            "Ns" => of(material.ns.max(1e-6)),
            "Ke" => of(material.ke),
            "opacity" => of(material.opacity),
            "twoSided" => of(material.back_faces == BackFaces::Lit),
            "usePhongSpecular" => of(scene.specular == Specular::Phong),
            "mapKd" => map(&material.map_kd),
            "mapKs" => map(&material.map_ks),
            "mapBump" => map(&material.map_bump),
            "mapNormal" => map(&material.map_normal),
            "hasMapKd" => of(material.map_kd.is_some()),
            "hasMapKs" => of(material.map_ks.is_some()),
            "hasMapBump" => of(material.map_bump.is_some()),
            "hasMapNormal" => of(material.map_normal.is_some()),
            "mapKsTransform" => of(material.map_transforms[0]),
            "mapBumpTransform" => of(material.map_transforms[1]),
            "mapNormalTransform" => of(material.map_transforms[2]),
            "bumpMultiplier" => of(material.bump_scale),
            // Some courses multiply the material by the light on the CPU.
            "ambientProduct" => of(material.ka.component_mul(&scene.ambient)),
            "diffuseProduct" => of(material.kd.component_mul(&point().color)),
            "specularProduct" => of(material.ks.component_mul(&point().color)),

            "ambientLight" => of(scene.ambient),
            "dirLightDir" => of(directional().direction),
            "dirLightRadiance" => of(directional().color),
            "uLight" => of(-directional().direction.normalize()),
            "pointLightPos" => of(point().position),
            "uLightPosView" => of((transforms.view * point().position.push(1.0)).xyz()),
            "pointLightIntensity" => of(point().color),

            "spotLightPos" => of(spot().position),
            "spotLightDir" => of(spot().direction),
            "spotLightIntensity" => of(spot().color),
            "spotLightCutoffStart" => of(spot().cone[0]),
            "spotLightCutoffStartRad" => of(spot().cone[0].to_radians()),
            "spotLightCutoffStartCos" => of(spot().cone[0].to_radians().cos()),
            "spotLightTotalWidth" => of(spot().cone[1]),
            "spotLightTotalWidthRad" => of(spot().cone[1].to_radians()),
            "spotLightTotalWidthCos" => of(spot().cone[1].to_radians().cos()),

            "environmentMap" => sky(false),
            "glossyEnvironmentMap" => sky(true),
            "shadowMaps" => Value::ShadowMaps,
            "sceneLightCount" => of(scene.lights(frame.time).take(crate::limits::LIGHTS).count() as i32),
            _ => self.of_scene_light(name, index).unwrap_or(Value::Nothing),
        }
    }

    /// `shaders/lib/lights.glsl` declares the other side.
    fn of_scene_light(&self, name: &str, index: usize) -> Option<Value> {
        let light = self.scene.lights(self.frame.time).nth(index)?;
        let shadow = self.shadows.get(index).copied().flatten();
        let [cos_start, cos_width] = light.cone.map(|angle| angle.to_radians().cos());
        Some(match name.strip_prefix("sceneLights[].")? {
            "kind" => of(light.kind as i32),
            "position" => of(light.position),
            "direction" => of(light.direction.normalize()),
            "diffuse" => of(light.color),
            "specular" => of(light.specular),
            "ambient" => of(light.ambient),
            "attenuation" => of(light.options.attenuation),
            "cone" => of(vec3(cos_start, cos_width, light.options.exponent.unwrap_or(-1.0))),
            "shadow" => of(shadow.map_or(vec2(-1.0, 0.0), |shadow| vec2(shadow.layer as f32, shadow.texel))),
            "shadowMatrix" => of(shadow?.world_to_clip),
            _ => return None,
        })
    }
}
