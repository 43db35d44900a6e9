#version 330 core
// World space, with invented names for the spot light, and `texture2D` under 330.
uniform vec3 Ka, Kd, Ks, cameraPos, ambientLight, dirLightDir, dirLightRadiance, pointLightPos, pointLightIntensity;
uniform vec3 SpotLightPos, spotLightDirection, spot_light_intensity;
uniform float Ns, spotLightCutoffStartInDegree, cosSpotLightTotalWidth;
uniform sampler2D mapKd;
uniform int haveMapKd;
in vec3 point, facing;
out vec4 FragColor;

vec3 shade(vec3 ray) {
    vec3 n = normalize(facing), l = normalize(ray), h = normalize(l + normalize(cameraPos - point));
    vec3 kd = haveMapKd == 1 ? texture2D(mapKd, vec2(0.0)).rgb : Kd;
    return dot(n, l) > 0.0 ? (kd * dot(n, l) + Ks * pow(max(dot(n, h), 0.0), Ns)) / dot(ray, ray) : vec3(0.0);
}

void main() {
    float along = dot(normalize(point - SpotLightPos), normalize(spotLightDirection));
    float cone = clamp((along - cosSpotLightTotalWidth) / (cos(radians(spotLightCutoffStartInDegree)) - cosSpotLightTotalWidth), 0.0, 1.0);
    FragColor = vec4(Ka * ambientLight + dirLightRadiance * shade(-normalize(dirLightDir)) + pointLightIntensity * shade(pointLightPos - point)
        + cone * spot_light_intensity * shade(SpotLightPos - point), 1.0);
}
