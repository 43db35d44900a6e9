// The material, with its textures.

uniform vec3 Ka;
uniform vec3 Kd;
uniform vec3 Ks;
uniform float Ns;
uniform vec3 Ke;        // light that the surface gives off itself
uniform float opacity;  // a shader that reads this is blended, back to front
uniform bool twoSided;

uniform sampler2D mapKd;
uniform bool hasMapKd;
uniform sampler2D mapKs;
uniform bool hasMapKs;
uniform vec4 mapKsTransform;

// Where a map with this scale and offset is read.
vec2 Placed(vec2 uv, vec4 transform)
{
    return uv * transform.xy + transform.zw;
}

vec3 KdAt(vec2 uv)
{
    return hasMapKd ? texture(mapKd, uv).rgb : Kd;
}

vec3 KsAt(vec2 uv)
{
    return hasMapKs ? texture(mapKs, Placed(uv, mapKsTransform)).rgb : Ks;
}
