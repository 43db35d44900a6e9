#version 330 core
in vec3 normal;
in vec2 coords;
uniform vec3 Ka, Kd, ambientLight, dirLightDir, dirLightRadiance;
out vec4 FragColor;
vec3 quantise(float light, vec3 base) {
    if (light > 0.95) return base;
    if (light > 0.5) return 0.6 * base;
    return 0.2 * base;
}
void main() {
    vec3 towardSun = normalize(-dirLightDir);
    float light = max(dot(normalize(normal), towardSun), 0.0);
    FragColor = vec4(quantise(light, Kd), 1.0);
}
