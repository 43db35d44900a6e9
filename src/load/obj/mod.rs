//! Wavefront OBJ and MTL files.
//!
//! tobj parses them. It is strict in places where exporters are not, and trusting in places where
//! they are wrong, so each file is first checked and rewritten in the plainest form of its format.

mod materials;
mod mtl;
mod plain;
mod statement;
#[cfg(test)]
mod tests;
mod tidy;

use std::io::{BufReader, Read};

use glm::{DVec3, Vec3, vec2};

use self::materials::Material;
use self::tidy::{Chunk, Tidy};
use super::progress::Progress;
use super::{File, Loader};
use crate::diagnostic::{Diagnostic, Place};
use crate::error::Result;
use crate::limits;
use crate::scene::polygons::{Corner, NONE, Polygons};

/// Reads an OBJ file, with its materials.
pub(super) fn read(loader: &mut Loader, file: &File, progress: &Progress) -> Result<Polygons> {
    let name = file.to_string();
    let text = loader.read_text(file, limits::MODEL_BYTES)?;
    let mut tidy = Tidy::new(&name, &text, progress)?;
    let first_line = Place::line(&name, 1, text.lines().next().unwrap_or(""));
    drop(text);
    std::mem::take(&mut tidy.warnings).into_iter().for_each(|warning| loader.warn(warning));

    progress.step(format!("parsing {} triangles", tidy.triangles));
    let mut plain = BufReader::new(
        tidy.positions
            .as_bytes()
            .chain(tidy.tex_coords.as_bytes())
            .chain(tidy.normals.as_bytes())
            .chain(tidy.faces.as_bytes()),
    );
    let (models, _) = tobj::load_obj_buf(&mut plain, &tobj::LoadOptions::default(), |_| {
        Err(tobj::LoadError::OpenFileFailed)
    })
    .map_err(|error| Diagnostic::error(format!("cannot read {file}: {error}")))?;
    let Tidy { chunks, libraries, materials, color_scale, skipped, .. } = tidy;

    progress.step("reading materials");
    let materials = materials::resolve(loader, file, &libraries, &materials)?;
    let mut polygons = Polygons::default();
    for (model, chunk) in models.into_iter().zip(&chunks) {
        add_chunk(&mut polygons, &model.mesh, chunk, &materials[chunk.material as usize], color_scale);
    }
    if polygons.is_empty() {
        let (place, help) = match (chunks.is_empty(), skipped) {
            (true, Some(place)) => (place, "it has only points or lines; export it with faces"),
            (true, None) => (first_line, "an OBJ file has `v x y z` lines, and `f` lines that join them"),
            (false, _) => (first_line, "none of its faces has any area"),
        };
        return Err(Diagnostic::error("this model has no triangles").at(place).help(help).into());
    }
    if let Some(place) = skipped {
        loader.warn(Diagnostic::note("points and lines are skipped; only faces are drawn").at(place));
    }
    polygons.materials = materials.into_iter().map(|material| material.phong).collect();
    Ok(polygons)
}

/// Appends one of tobj's meshes, whose indices count from its own first vertex.
fn add_chunk(
    polygons: &mut Polygons,
    mesh: &tobj::Mesh,
    chunk: &Chunk,
    material: &Material,
    color_scale: f64,
) {
    let [first_position, first_normal, first_tex_coord] =
        [polygons.positions.len(), polygons.normals.len(), polygons.tex_coords.len()]
            .map(|count| count as u32);
    let vectors = |numbers| -> Vec<DVec3> {
        <[f64]>::as_chunks(numbers).0.iter().map(|&xyz| DVec3::from(xyz)).collect()
    };
    polygons.positions.extend(vectors(&mesh.positions));
    polygons.colors.extend(vectors(&mesh.vertex_color).iter().map(|color| (color * color_scale).cast()));
    let place = |&[u, v]: &[f64; 2]| material.placement.apply(vec2(u as f32, v as f32));
    polygons.tex_coords.extend(mesh.texcoords.as_chunks().0.iter().map(place));
    // A normal of no length is as good as none.
    let normals: Vec<Option<Vec3>> =
        vectors(&mesh.normals).iter().map(|n| n.try_normalize(1e-12).map(|n| n.cast())).collect();
    polygons.normals.extend(normals.iter().map(|normal| normal.unwrap_or_default()));

    let corner = |i: usize| Corner {
        position: first_position + mesh.indices[i],
        normal: match chunk.has_normals && normals[mesh.normal_indices[i] as usize].is_some() {
            true => first_normal + mesh.normal_indices[i],
            false => NONE,
        },
        tex_coord: if chunk.has_tex_coords { first_tex_coord + mesh.texcoord_indices[i] } else { NONE },
    };
    // tobj gives no arities when every face is a triangle.
    let mut arities = mesh.face_arities.iter().map(|&arity| arity as usize);
    let mut start = 0;
    while start < mesh.indices.len() {
        let end = start + arities.next().unwrap_or(3);
        polygons.add_face((start..end).map(corner), chunk.material);
        start = end;
    }
}
