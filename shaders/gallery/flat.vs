#version 330 core
// The full model, with one shade for each triangle.

#include "surface_vertex.glsl"
