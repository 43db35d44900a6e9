#version 330 core
// Warm toward the light and cool away from it, so that no side is lost in the dark.

#include "surface_vertex.glsl"
