#version 330 core
// Brushed metal: a highlight that is stretched across the grooves.

#include "surface_vertex.glsl"
