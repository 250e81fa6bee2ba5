"""Runs generated WGSL and GLSL ES on Mesa's software devices, and compiles generated HLSL.

Every result must be within the bound of its head, against NumPy's doubles. GLSL runs in a fragment
shader whose default precision is medium, for which llvmpipe really uses 16 bits.
"""

import importlib
import os
import re
import tempfile
from pathlib import Path
from typing import Any

from routines import REQUESTS, chosen, must, report

os.environ.update(PYOPENGL_PLATFORM="egl", EGL_PLATFORM="surfaceless", LIBGL_ALWAYS_SOFTWARE="1")
os.environ.setdefault("XDG_RUNTIME_DIR", tempfile.gettempdir())
np, wgpu, egl, gl = map(importlib.import_module, ["numpy", "wgpu", "OpenGL.EGL", "OpenGL.GLES3"])

SIDE = 128
FUNCTIONS = {"sin": np.sin, "exp": np.exp, "log": np.log, "sqrt(x)": np.sqrt}
# Shaders may flush subnormals, so these keep clear of them.
RANGES = {"exp": (-80.0, 80.0), "log": (1e-3, 8.0)}
# The significant bits of each format.
DIGITS = {"f16": 11, "bf16": 8, "f32": 24}

VERTEX = """#version 300 es
void main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); }
"""
FRAGMENT = """#version 300 es
precision mediump float;
precision mediump int;
CODE
uniform highp usampler2D given;
out highp uint result;
void main() {
    highp uint x = texelFetch(given, ivec2(gl_FragCoord.xy), 0).r;
    result = CALL;
}
"""
COMPUTE = """
@group(0) @binding(0) var<storage, read_write> data: array<u32>;
@compute @workgroup_size(64) fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let x = data[id.x];
    data[id.x] = CALL;
}
"""


def open_gl() -> None:
    display = egl.eglGetDisplay(egl.EGL_DEFAULT_DISPLAY)
    egl.eglInitialize(display, None, None)
    wanted = (egl.EGLint * 3)(egl.EGL_CONTEXT_CLIENT_VERSION, 3, egl.EGL_NONE)
    context = egl.eglCreateContext(display, None, egl.EGL_NO_CONTEXT, wanted)
    egl.eglMakeCurrent(display, egl.EGL_NO_SURFACE, egl.EGL_NO_SURFACE, context)


def in_glsl(code: str, bits: Any, is_integer: bool) -> Any:
    open_gl()
    call = "uint(f(int(x)))" if is_integer else "floatBitsToUint(f(uintBitsToFloat(x)))"
    fragment = FRAGMENT.replace("CALL", call).replace("CODE", code)
    program = gl.glCreateProgram()
    for kind, source in [(gl.GL_VERTEX_SHADER, VERTEX), (gl.GL_FRAGMENT_SHADER, fragment)]:
        shader = gl.glCreateShader(kind)
        gl.glShaderSource(shader, source)
        gl.glCompileShader(shader)
        if not gl.glGetShaderiv(shader, gl.GL_COMPILE_STATUS):
            raise RuntimeError(gl.glGetShaderInfoLog(shader))
        gl.glAttachShader(program, shader)
    gl.glLinkProgram(program)
    gl.glUseProgram(program)
    flat, layout = gl.GL_TEXTURE_2D, (gl.GL_RED_INTEGER, gl.GL_UNSIGNED_INT)
    target, source = gl.glGenTextures(2)
    for texture in [target, source]:
        gl.glBindTexture(flat, texture)
        gl.glTexImage2D(flat, 0, gl.GL_R32UI, SIDE, SIDE, 0, *layout, bits)
        for name in [gl.GL_TEXTURE_MIN_FILTER, gl.GL_TEXTURE_MAG_FILTER]:
            gl.glTexParameteri(flat, name, gl.GL_NEAREST)
    gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, gl.glGenFramebuffers(1))
    gl.glFramebufferTexture2D(gl.GL_FRAMEBUFFER, gl.GL_COLOR_ATTACHMENT0, flat, target, 0)
    gl.glViewport(0, 0, SIDE, SIDE)
    gl.glDrawArrays(gl.GL_TRIANGLES, 0, 3)
    results = np.zeros(SIDE * SIDE, np.uint32)
    gl.glReadPixels(0, 0, SIDE, SIDE, *layout, results)
    return results


def in_wgsl(code: str, bits: Any, is_integer: bool) -> Any:
    is_half = "\nenable f16;" in code
    held = "i32" if is_integer else "f32"
    given = f"f16(bitcast<{held}>(x))" if is_half else f"bitcast<{held}>(x)"
    adapter = wgpu.gpu.request_adapter_sync()
    device = adapter.request_device_sync(required_features=["shader-f16"] if is_half else [])
    call = f"bitcast<u32>({held}(f({given})))"
    module = device.create_shader_module(code=code + COMPUTE.replace("CALL", call))
    pipeline = device.create_compute_pipeline(layout="auto", compute={"module": module})
    data = device.create_buffer_with_data(data=bits, usage="STORAGE | COPY_SRC")
    entries = [{"binding": 0, "resource": {"buffer": data}}]
    group = device.create_bind_group(layout=pipeline.get_bind_group_layout(0), entries=entries)
    encoder = device.create_command_encoder()
    work = encoder.begin_compute_pass()
    work.set_pipeline(pipeline)
    work.set_bind_group(0, group)
    work.dispatch_workgroups(len(bits) // 64)
    work.end()
    device.queue.submit([encoder.finish()])
    return np.frombuffer(device.queue.read_buffer(data), np.uint32)


def share_of_bound(name: str, code: str, device: Any) -> float:
    """The largest error on a device, as a share of the bound in the head."""
    words = REQUESTS[name].split()
    function, form = words[1], words[words.index("--format") + 1]
    draw = np.random.default_rng(1)
    if form not in DIGITS:
        scale = 2 ** int(form[1:])
        codes = draw.integers(-scale, scale, SIDE * SIDE).astype(np.int32)
        truth, unit = np.sin(2 * np.pi * codes / scale), 1 / scale
        found = device(code, codes.view(np.uint32), True).view(np.int32) / scale
    else:
        ends = words[words.index("--on") + 1].split(":") if "--on" in words else RANGES[function]
        x = draw.uniform(*map(float, ends), SIDE * SIDE).astype(np.float32)
        x = (x.view(np.uint32) >> (24 - DIGITS[form]) << (24 - DIGITS[form])).view(np.float32)
        truth = FUNCTIONS[function](x.astype(np.float64))
        unit = np.ldexp(1.0, np.frexp(truth)[1] - DIGITS[form])
        unit = np.maximum(unit, 2.0**-24) if form == "f16" else unit
        found = device(code, x.view(np.uint32), False).view(np.float32)
    bounds = re.findall(r"(Absolute error|Error in ULP), rounding included: at most (\S+)", code)
    allowed = [float(size) * (unit if "ULP" in kind else 1) for kind, size in bounds]
    return float(np.max([np.max(np.abs(found - truth) / limit) for limit in allowed]))


def check(name: str) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        folder, shares = Path(scratch), []
        for language, device in [("glsl", in_glsl), ("wgsl", in_wgsl)]:
            code = must(f"hastings {REQUESTS[name]} --emit {language} --name f", folder)
            shares.append(share_of_bound(name, code, device))
            if not shares[-1] <= 1:
                raise RuntimeError(f"{language} errs by {shares[-1]} times its bound")
        code = must(f"hastings {REQUESTS[name]} --emit hlsl --name f", folder)
        entry = "float4 main(float x : TEXCOORD0) : SV_Target { return f(x); }\n"
        (folder / "f.hlsl").write_text(code + entry)
        must("glslangValidator -V -D -S frag -e main f.hlsl", folder)
        return f"{name}: GLSL ES {shares[0]:.3f} and WGSL {shares[1]:.3f} of the bound; HLSL compiles"


if __name__ == "__main__":
    report(check, [name for name in chosen() if "double" not in name and "all" not in name], 1)
