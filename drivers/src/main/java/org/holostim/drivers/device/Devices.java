package org.holostim.drivers.device;

/** The devices of one rig. Any of their methods may throw a {@link DeviceException}. */
public record Devices(
        Slm slm,
        Modulator modulator,
        Shutter shutter,
        Interlock interlock,
        FrameCounter frameCounter,
        Galvos galvos,
        Digitiser digitiser) {
    public Devices withSlm(Slm other) {
        return new Devices(other, modulator, shutter, interlock, frameCounter, galvos, digitiser);
    }

    public Devices withShutter(Shutter other) {
        return new Devices(slm, modulator, other, interlock, frameCounter, galvos, digitiser);
    }

    public Devices withModulator(Modulator other) {
        return new Devices(slm, other, shutter, interlock, frameCounter, galvos, digitiser);
    }
}
