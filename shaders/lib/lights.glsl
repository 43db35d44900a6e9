// All of the scene's lights, and how much of each arrives at a point. Everything is in world space.

const int DIRECTIONAL = 0, POINT = 1, SPOT = 2;

struct SceneLight {
    int kind;
    vec3 position;
    vec3 direction;    // the way it travels; unit length
    vec3 diffuse;
    vec3 specular;
    vec3 ambient;
    vec3 attenuation;  // a, b and c of 1 / (a + bd + cd²)
    vec3 cone;         // the cosines of the inner and the outer angle, and an exponent or -1
    vec2 shadow;       // its layer of shadowMaps or -1, and the width of a texel there
    mat4 shadowMatrix;
};

uniform SceneLight sceneLights[16];
uniform int sceneLightCount;
uniform vec3 ambientLight;
uniform vec3 cameraPos;
uniform sampler2DArrayShadow shadowMaps;

// The scene's ambient light, and each light's own.
vec3 AmbientLight()
{
    vec3 sum = ambientLight;
    for (int i = 0; i < sceneLightCount; i++)
        sum += sceneLights[i].ambient;
    return sum;
}

// The unit vector from P to light i.
vec3 ToLight(int i, vec3 P)
{
    return sceneLights[i].kind == DIRECTIONAL ? -sceneLights[i].direction : normalize(sceneLights[i].position - P);
}

// The share of light i that distance and the cone leave at P.
float Reach(int i, vec3 P)
{
    if (sceneLights[i].kind == DIRECTIONAL)
        return 1.0;
    float d = distance(sceneLights[i].position, P);
    float share = 1.0 / dot(sceneLights[i].attenuation, vec3(1.0, d, d * d));
    if (sceneLights[i].kind == POINT)
        return share;

    vec3 cone = sceneLights[i].cone;
    float cosTheta = dot(-ToLight(i, P), sceneLights[i].direction);
    if (cone.z >= 0.0)
        return cosTheta > cone.y ? share * pow(max(cosTheta, 1e-20), cone.z) : 0.0;
    return share * clamp((cosTheta - cone.y) / max(cone.x - cone.y, 1e-6), 0.0, 1.0);
}

// 1 where light i can see P, 0 where something is in the way, and between at a shadow's edge.
float Unshadowed(int i, vec3 P, vec3 N)
{
    float layer = sceneLights[i].shadow.x;
    if (layer < 0.0)
        return 1.0;
    // Asking a little above the surface keeps it from shadowing itself.
    float texel = sceneLights[i].shadow.y * (sceneLights[i].kind == SPOT ? distance(sceneLights[i].position, P) : 1.0);
    vec4 clip = sceneLights[i].shadowMatrix * vec4(P + 1.5 * texel * N, 1.0);
    vec3 at = 0.5 * clip.xyz / clip.w + 0.5;
    if (clip.w <= 0.0 || at.xy != clamp(at.xy, 0.0, 1.0))
        return 1.0;  // outside what the map saw

    // The mean of many comparisons nearby softens the edge.
    float sum = 0.0, size = float(textureSize(shadowMaps, 0).x);
    for (int tap = 0; tap < 16; tap++)
        sum += texture(shadowMaps, vec4(at.xy + 1.25 * (vec2(tap % 4, tap / 4) - 1.5) / size, layer, at.z));
    return sum / 16.0;
}

// The light that does the most at `centre`, for styles that have room for only one. -1 if all are off.
int KeyLight(vec3 centre)
{
    int key = -1;
    float most = 0.0;
    for (int i = 0; i < sceneLightCount; i++) {
        float strength = dot(sceneLights[i].diffuse, vec3(Reach(i, centre)));
        if (strength > most) {
            key = i;
            most = strength;
        }
    }
    return key;
}
