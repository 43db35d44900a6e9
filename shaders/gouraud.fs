#version 330 core
// Gouraud shading: a directional and a point light, summed at each vertex.
// The work is in the vertex shader. A highlight that falls between vertices is lost.

in vec3 iDiffuseLight;
in vec3 iAmbientAndSpecular;
in vec2 iTexCoord;

uniform vec3 Kd;
uniform sampler2D mapKd;  // replaces Kd
uniform bool hasMapKd;

out vec4 FragColor;

void main()
{
    vec3 kd = hasMapKd ? texture(mapKd, iTexCoord).rgb : Kd;
    FragColor = vec4(iAmbientAndSpecular + kd * iDiffuseLight, 1.0);
}
