#version 330 core
// Exercise `phong`: the same light, at each fragment.
// Write where it says TODO. Stuck? Run `shadelab hint phong`.

// TODO: declare the vertex shader's outputs again, as `in` variables of the same names.

uniform mat4 viewMatrix;  // world space to eye space, where the viewer is at the origin
uniform vec3 cameraPos;   // in WORLD space

// The material.
uniform vec3 Ka;  // the share of ambient light that it reflects
uniform vec3 Kd;  // the share of direct light that it scatters
uniform vec3 Ks;  // the colour of the highlight
uniform float Ns;  // the specular exponent

// The lights, in WORLD space.
uniform vec3 ambientLight;
uniform vec3 dirLightDir;  // the way the light travels, of any length
uniform vec3 dirLightRadiance;
uniform vec3 pointLightPos;
uniform vec3 pointLightIntensity;  // at distance 1

out vec4 FragColor;

void main()
{
    // TODO: replace this flat colour with the ambient light, plus the diffuse light and the
    // highlight from the directional light and from the point light.
    FragColor = vec4(Kd, 1.0);
}
