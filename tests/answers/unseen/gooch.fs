#version 330 core
in vec3 normal;
in vec2 coords;
uniform vec3 Ka, Kd, ambientLight, dirLightDir, dirLightRadiance;
out vec4 FragColor;
uniform vec3 warmColor = vec3(0.95, 0.75, 0.25);
uniform vec3 coolColor = vec3(0.1, 0.15, 0.55);
float remap(float x) {
    return (x + 1.0) / 2.0;
}
void main() {
    vec3 n = normalize(normal);
    vec3 l = normalize(-dirLightDir);
    vec3 tone = mix(coolColor, warmColor, remap(dot(n, l)));
    FragColor = vec4(tone, 1.0);
}
