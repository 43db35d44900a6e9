#version 330 core
layout (location = 0) in vec3 Position;
layout (location = 1) in vec3 Normal;
uniform mat4 MVP, worldMatrix;
uniform mat3 worldNormalMatrix;
uniform vec3 Ka, Kd, Ks, ambientLight, cameraPos, dirLightDir, dirLightRadiance, pointLightPos, pointLightIntensity;
uniform float Ns;
out vec3 shade;
void main() {
    vec3 posW = (worldMatrix * vec4(Position, 1.0)).xyz;
    vec3 nW = normalize(worldNormalMatrix * Normal);
    vec3 vW = normalize(cameraPos - posW);

    vec3 l1 = normalize(-dirLightDir);
    vec3 h1 = normalize(l1 + vW);
    vec3 Id1 = Kd * dirLightRadiance * max(dot(nW, l1), 0.0);
    vec3 Is1 = Ks * dirLightRadiance * pow(max(dot(nW, h1), 0.0), Ns);

    float r = distance(pointLightPos, posW);
    vec3 l2 = (pointLightPos - posW) / r;
    vec3 h2 = normalize(l2 + vW);
    vec3 I2 = pointLightIntensity / (r * r);
    vec3 Id2 = Kd * I2 * max(dot(nW, l2), 0.0);
    vec3 Is2 = Ks * I2 * pow(max(dot(nW, h2), 0.0), Ns);

    vec3 Ia = Ka * ambientLight;
    shade = Ia + Id1 + Is1 + Id2 + Is2;
    gl_Position = MVP * vec4(Position, 1.0);
}
