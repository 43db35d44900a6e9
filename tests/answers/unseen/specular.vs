#version 330 core
layout (location = 0) in vec3 Position;
layout (location = 1) in vec3 Normal;
uniform mat4 projMatrix, modelViewMatrix, viewMatrix;
uniform mat3 normalMatrix;
uniform vec3 Ka, Kd, Ks, ambientLight, dirLightDir, dirLightRadiance, pointLightPos, pointLightIntensity;
uniform float Ns;
out vec3 shade;
// The diffuse factor and the specular one.
vec2 lit(vec3 normal, vec3 light, vec3 eye) {
    float nl = dot(normal, light);
    vec3 halfway = normalize(light + eye);
    float nh = max(dot(normal, halfway), 0.0);
    return nl > 0.0 ? vec2(nl, pow(nh, Ns)) : vec2(0.0);
}
void main() {
    vec4 p = modelViewMatrix * vec4(Position, 1.0);
    gl_Position = projMatrix * p;
    vec3 normal = normalize(normalMatrix * Normal);
    vec3 eye = -normalize(p.xyz);
    vec3 sun = normalize(mat3(viewMatrix) * -dirLightDir);
    vec2 first = lit(normal, sun, eye);
    vec3 lamp = (viewMatrix * vec4(pointLightPos, 1.0)).xyz - p.xyz;
    vec2 second = lit(normal, normalize(lamp), eye) / dot(lamp, lamp);
    vec3 diffuse = Kd * (first.x * dirLightRadiance + second.x * pointLightIntensity);
    vec3 specular = Ks * (first.y * dirLightRadiance + second.y * pointLightIntensity);
    shade = Ka * ambientLight + diffuse + specular;
}
