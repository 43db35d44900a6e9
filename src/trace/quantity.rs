//! The quantities of the lighting model at one sample, worked out from the scene and not by any shader.

use glm::{Mat3, Mat4, Vec3, Vec4};

use crate::cpu::Sample;
use crate::gl::Attribute;
use crate::scene::{LightKind, Named, PlacedLight};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Space {
    Object,
    World,
    Eye,
}

impl Named for Space {
    const NAMES: &'static [(&'static str, Self)] =
        &[("world", Self::World), ("eye", Self::Eye), ("object", Self::Object)];
}

/// What sort of thing a quantity is, which says how else a shader may hold it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    /// A unit vector. It is also known reversed, and at another length.
    Direction,
    /// A point or a cosine. It is also known negated.
    Signed,
    /// A colour, a distance or a matrix.
    Plain,
}

/// Which quantity a value is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Quantity {
    /// Such as `N`, `N.L` or `Kd`.
    pub name: &'static str,
    pub sort: Sort,
    pub space: Option<Space>,
    pub light: Option<LightKind>,
}

/// Every quantity, with its numbers. The list is the same for any sample of one scene. Where a value
/// could be either of two, the plainer comes first.
pub(super) struct Quantities(pub Vec<(Quantity, Vec<f32>)>);

/// A point of a surface, and the viewer, in one space.
struct Surface {
    space: Space,
    from_world: Mat4,
    p: Vec3,
    /// Normalised at the corners and again here, and only here.
    normals: [Vec3; 2],
    v: Vec3,
}

impl Quantities {
    /// Where the corners of `sample` have these shares.
    pub fn at(sample: &Sample, weights: Vec3) -> Self {
        let (draw, mut all) = (&sample.draw, Self(Vec::new()));
        let (world, view) = (draw.transforms.world, draw.transforms.view);
        let blend = |attribute: Attribute, moved: &dyn Fn(Vec4) -> Vec4| -> Vec4 {
            (0..3).map(|i| moved(sample.corners[i].attributes[attribute as usize]) * weights[i]).sum()
        };
        for &(_, space) in Space::NAMES {
            let from_world = match space {
                Space::World => Mat4::identity(),
                Space::Eye => view,
                Space::Object => glm::inverse(&world),
            };
            let (placed, for_normals) = (from_world * world, normal_matrix(&(from_world * world)));
            let p = blend(Attribute::Position, &|position| placed * position).xyz();
            let normal = |moved: &dyn Fn(Vec3) -> Vec3| {
                blend(Attribute::Normal, &|n| moved(for_normals * n.xyz()).push(0.0)).xyz().normalize()
            };
            let camera = (from_world * draw.scene.camera.position.push(1.0)).xyz();
            let surface = Surface {
                space,
                from_world,
                p,
                normals: [normal(&|n| n.normalize()), normal(&|n| n)],
                v: (camera - p).normalize(),
            };
            let here = (Some(space), None);
            all.add("P", Sort::Signed, here, p.as_slice());
            all.add("V", Sort::Direction, here, surface.v.as_slice());
            for n in surface.normals {
                all.add("N", Sort::Direction, here, n.as_slice());
                all.add("mirrored V", Sort::Direction, here, mirror(surface.v, n).as_slice());
            }
            let tangent =
                blend(Attribute::Tangent, &|t| (placed * t.xyz().push(0.0)).xyz().normalize().push(t.w));
            let (t, hand) = (tangent.xyz().normalize(), tangent.w * placed.determinant().signum());
            all.add("T", Sort::Direction, here, t.as_slice());
            all.add("B", Sort::Direction, here, (surface.normals[0].cross(&t).normalize() * hand).as_slice());
            if space != Space::Eye {
                all.add("the camera's position", Sort::Signed, here, camera.as_slice());
            }
            for light in draw.scene.lights(draw.frame.time) {
                all.add_vectors(&surface, &light);
                if space == Space::World {
                    all.add_terms(sample, &surface, &light);
                }
            }
            if space == Space::World {
                surface
                    .normals
                    .iter()
                    .for_each(|n| all.add("N.V", Sort::Signed, (None, None), &[n.dot(&surface.v)]));
            }
        }
        let (material, nowhere) = (&draw.material, (None, None));
        let ambient = material.ka.component_mul(&draw.scene.ambient);
        for (name, color) in [
            ("Ka", material.ka),
            ("Kd", material.kd),
            ("Ks", material.ks),
            ("the ambient light", draw.scene.ambient),
            ("the ambient term", ambient),
        ] {
            all.add(name, Sort::Plain, nowhere, color.as_slice());
        }
        all.add("Ns", Sort::Plain, nowhere, &[material.ns]);
        all.add("uv", Sort::Plain, nowhere, blend(Attribute::TexCoord, &|uv| uv).xy().as_slice());
        all.add_matrices(world, view, draw.transforms.proj);
        all
    }

    fn add(
        &mut self,
        name: &'static str,
        sort: Sort,
        (space, light): (Option<Space>, Option<LightKind>),
        numbers: &[f32],
    ) {
        self.0.push((Quantity { name, sort, space, light }, numbers.to_vec()));
    }

    fn add_vectors(&mut self, surface: &Surface, light: &PlacedLight) {
        let of_light = (Some(surface.space), Some(light.kind));
        let position = (surface.from_world * light.position.push(1.0)).xyz();
        let axis = (surface.from_world * light.direction.push(0.0)).xyz().normalize();
        let l = if light.kind == LightKind::Directional { -axis } else { (position - surface.p).normalize() };
        self.add("L", Sort::Direction, of_light, l.as_slice());
        self.add("H", Sort::Direction, of_light, (l + surface.v).normalize().as_slice());
        surface
            .normals
            .iter()
            .for_each(|&n| self.add("R", Sort::Direction, of_light, mirror(l, n).as_slice()));
        if light.kind != LightKind::Directional {
            self.add("the position", Sort::Signed, of_light, position.as_slice());
        }
        if light.kind == LightKind::Spot {
            self.add("the axis", Sort::Direction, of_light, axis.as_slice());
        }
    }

    /// What is the same in every space. `surface` is in world space.
    fn add_terms(&mut self, sample: &Sample, surface: &Surface, light: &PlacedLight) {
        let (of_light, material) = ((None, Some(light.kind)), &sample.draw.material);
        let (mut l, mut arriving) = (-light.direction.normalize(), light.color);
        self.add("the colour", Sort::Plain, of_light, light.color.as_slice());
        if light.kind != LightKind::Directional {
            let d = (light.position - surface.p).norm();
            (l, arriving) = ((light.position - surface.p) / d, light.color / (d * d));
            for (name, number) in [("d", d), ("d²", d * d), ("1/d²", 1.0 / (d * d))] {
                self.add(name, Sort::Plain, of_light, &[number]);
            }
            self.add("the colour over d²", Sort::Plain, of_light, arriving.as_slice());
        }
        if light.kind == LightKind::Spot {
            let (cos, [inner, outer]) =
                (-l.dot(&light.direction.normalize()), light.cone.map(|angle| angle.to_radians().cos()));
            let share = ((cos - outer) / (inner - outer)).clamp(0.0, 1.0);
            self.add("cos θ", Sort::Signed, of_light, &[cos]);
            for (name, number) in [
                ("θ in radians", cos.acos()),
                ("θ in degrees", cos.acos().to_degrees()),
                ("the inner angle's cosine", inner),
                ("the outer angle's cosine", outer),
                ("the cone's share", share),
            ] {
                self.add(name, Sort::Plain, of_light, &[number]);
            }
            arriving *= share;
            self.add("the colour that arrives", Sort::Plain, of_light, arriving.as_slice());
        }
        for n in surface.normals {
            let (lit, h, r) = (n.dot(&l), (l + surface.v).normalize(), mirror(l, n));
            let cosines = [
                ("N.L", "max(0, N.L)", lit),
                ("N.H", "max(0, N.H)", n.dot(&h)),
                ("R.V", "max(0, R.V)", r.dot(&surface.v)),
            ];
            for (name, clamped, cosine) in cosines {
                self.add(name, Sort::Signed, of_light, &[cosine]);
                self.add(clamped, Sort::Plain, of_light, &[cosine.max(0.0)]);
            }
            self.add(
                "the diffuse term",
                Sort::Plain,
                of_light,
                (arriving.component_mul(&material.kd) * lit.max(0.0)).as_slice(),
            );
            for (.., cosine) in &cosines[1..] {
                for is_lit in [lit > 0.0, true] {
                    let shine = cosine.max(0.0).powf(material.ns) * f32::from(is_lit);
                    self.add(
                        "the highlight",
                        Sort::Plain,
                        of_light,
                        (arriving.component_mul(&material.ks) * shine).as_slice(),
                    );
                }
            }
        }
    }

    fn add_matrices(&mut self, world: Mat4, view: Mat4, proj: Mat4) {
        let for_normals = |matrix: Mat4| glm::inverse_transpose(matrix);
        for (name, matrix) in [
            ("object to world space", world),
            ("world to eye space", view),
            ("object to eye space", view * world),
            ("object to clip space", proj * view * world),
            ("eye to world space", glm::inverse(&view)),
            ("normals, object to world space", for_normals(world)),
            ("normals, object to eye space", for_normals(view * world)),
        ] {
            self.add(name, Sort::Plain, (None, None), matrix.as_slice());
            self.add(name, Sort::Plain, (None, None), glm::mat4_to_mat3(&matrix).as_slice());
        }
    }
}

fn normal_matrix(placed: &Mat4) -> Mat3 {
    glm::inverse_transpose(glm::mat4_to_mat3(placed))
}

/// `v` mirrored about `n`.
fn mirror(v: Vec3, n: Vec3) -> Vec3 {
    n * (2.0 * n.dot(&v)) - v
}
