#version 330 core
#define SQUARE(x) ((x) * (x))
in Surface { vec3 normal; vec2 uv; flat int id; } s;
noperspective in vec3 onScreen;
flat in vec3 corner;
in mat2 turn;
in float bands[2];
uniform sampler2D mapKd;
#pragma shadelab param weights
uniform float weights[3] = float[3](0.2, 0.3, 0.5);
out vec4 color;

struct Pair { vec2 ends[2]; int count; };
const int COUNT = 1 << 2;
int calls = 0;

bool counted(bool truth) { calls++; return truth; }
float pick(float x) { return x; }
float pick(vec2 x) { return x.y; }
void split(float x, out float whole, inout vec2 rest);

void main()
{
    vec3 n = normalize(s.normal);
    if (SQUARE(n.x) < 0.01) discard;
    Pair pair = Pair(vec2[2](n.xy, s.uv), 0), copy = pair;
    pair.ends[s.id % 2].yx = n.zx;
    float whole, sum = 0.0;
    split(3.0 * n.y, whole, pair.ends[0]);
    for (int i = 0; i < COUNT; i++) {
        if (i == 1) continue;
        if (i > int(4.0 * abs(n.z))) break;
        switch (i + s.id % 3) {
            case 0: sum += 0.1;
            case 2: sum += weights[i % 3]; break;
            default: sum -= 0.05;
            case 4: pair.count++;
        }
    }
    int turns = 0;
    do { turns += 2; } while (float(turns) < 9.0 * n.x);
    bool either = counted(n.y > 0.0) || counted(n.z > 0.0) && counted(pair == copy ^^ true);
    uint bits = (uint(s.id) * 2654435761u >> 7u ^ ~0xF0u) & 255u;
    mat3x2 wide = outerProduct(s.uv, n) + mat3x2(1.0);
    vec3 back = transpose(wide) * (turn * vec2(bands[0], bands[1]));
    vec4 texel = texture(mapKd, s.uv * 3.0) + textureLod(mapKd, s.uv, 1.5) + textureProj(mapKd, vec3(s.uv, 2.0))
        + texelFetch(mapKd, ivec2(3, s.id % 5), 1) + textureOffset(mapKd, s.uv, ivec2(1, -2))
        + textureGrad(mapKd, s.uv, vec2(0.02, 0), vec2(0, 0.02)) + float(textureSize(mapKd, 2).x) / 1000.0;
    color.rgb = 0.1 * (vec3(sum, pick(whole), pick(pair.ends[0])) + vec3(turns, calls, pair.count) / 4.0 + back);
    color.rgb += 0.1 * (onScreen + corner + texel.rgb) + vec3(bits, either, gl_FrontFacing) / vec3(999, 9, 7);
    color.gb += gl_FragCoord.xy / 999.0 + gl_FragCoord.zw / 9.0 + vec2(dFdx(n.x), fwidth(n.y));
    color.a = float(gl_PrimitiveID);
}

void split(float x, out float whole, inout vec2 rest)
{
    rest.y += modf(x, whole);
}
