#version 330 core
in vec3 toViewer, facing;
uniform mat4 viewMatrix;
uniform samplerCube environmentMap;
out vec4 FragColor;
void main() {
    vec3 n = normalize(facing);
    vec3 v = normalize(toViewer);
    vec3 r = 2.0 * dot(n, v) * n - v;
    vec4 inWorld = inverse(viewMatrix) * vec4(r, 0.0);
    FragColor = texture(environmentMap, inWorld.xyz);
}
