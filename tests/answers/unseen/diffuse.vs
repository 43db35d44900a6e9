#version 330 core
layout (location = 0) in vec3 Position;
layout (location = 1) in vec3 Normal;
uniform mat4 MVP, worldMatrix;
uniform mat3 worldNormalMatrix;
uniform vec3 Ka, Kd, ambientLight, dirLightDir, dirLightRadiance, pointLightPos, pointLightIntensity;
out vec3 shade;
float cosine(vec3 a, vec3 b) {
    return max(0.0, dot(normalize(a), normalize(b)));
}
void main() {
    gl_Position = MVP * vec4(Position, 1.0);
    vec3 wp = (worldMatrix * vec4(Position, 1.0)).xyz;
    vec3 wn = worldNormalMatrix * Normal;
    vec3 irradiance = dirLightRadiance * cosine(wn, -dirLightDir);
    vec3 offset = pointLightPos - wp;
    float falloff = 1.0 / pow(length(offset), 2.0);
    irradiance += pointLightIntensity * falloff * cosine(wn, offset);
    shade = Kd * irradiance;
    shade += Ka * ambientLight;
}
