#version 330 core
layout (location = 0) in vec3 Position;
layout (location = 1) in vec3 Normal;
uniform mat4 MVP, worldMatrix, viewMatrix, normalMatrix;
uniform vec3 Ka, Kd, ambientLight, dirLightDir, dirLightRadiance, pointLightPos, pointLightIntensity;
out vec3 shade;
struct Light { vec4 place; vec3 power; };
vec3 arriving(Light light, vec3 point, vec3 normal)
{
    vec3 toLight = (viewMatrix * light.place).xyz - light.place.w * point;
    float squared = light.place.w > 0.0 ? dot(toLight, toLight) : 1.0;
    float cosine = dot(normal, normalize(toLight));
    return cosine > 0.0 ? light.power * cosine / squared : vec3(0.0);
}
void main()
{
    Light sun = Light(vec4(-dirLightDir, 0.0), dirLightRadiance);
    Light bulb = Light(vec4(pointLightPos, 1.0), pointLightIntensity);
    vec3 point = vec3(viewMatrix * worldMatrix * vec4(Position, 1.0));
    vec3 normal = normalize(mat3(normalMatrix) * Normal);
    shade = Ka * ambientLight + Kd * (arriving(sun, point, normal) + arriving(bulb, point, normal));
    gl_Position = MVP * vec4(Position, 1.0);
}
