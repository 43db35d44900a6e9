#version 330 core
// A rough matte surface, such as clay or the moon: flatter than Lambert, and brighter toward the light.

#include "surface_vertex.glsl"
