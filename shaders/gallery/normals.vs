#version 330 core
// The world-space normal as a colour: +x is red, +y green and +z blue.

#include "surface_vertex.glsl"
