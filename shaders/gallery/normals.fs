#version 330 core
// The world-space normal as a colour: +x is red, +y green and +z blue.

#include "surface.glsl"

void main()
{
    // A component runs from -1 to 1, and a colour from 0 to 1.
    FragColor = vec4(0.5 * SurfaceNormal() + 0.5, 1.0);
}
