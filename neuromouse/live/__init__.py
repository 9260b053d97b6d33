"""The live loop: a headset in, the pointer out, and every fault between them. No Qt."""
