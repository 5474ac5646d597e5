package org.holostim.controller.calibration;

import org.holostim.drivers.rig.FieldMap;
import org.holostim.drivers.rig.SamplePoint;

/**
 * One point of a pattern.
 *
 * @param asked as it was in the command
 * @param sent as the engine got it, through the calibration that was in force then
 * @param measured where its light was in the image
 */
public record Pair(String label, SamplePoint asked, SamplePoint sent, SamplePoint measured) {
    /**
     * The galvos carry a focus that lies to one side on the SLM, and the controller takes that off their command as its
     * calibration has it. This is the pair as it would have been sent under another.
     */
    public Pair carried(SamplePoint thenTakenOff, SamplePoint nowTakenOff) {
        return new Pair(
                label,
                asked,
                sent.plus(nowTakenOff.xUm() - thenTakenOff.xUm(), nowTakenOff.yUm() - thenTakenOff.yUm(), 0),
                measured);
    }

    /** Where its light was, less where a map would have it. */
    public SamplePoint residual(FieldMap map) {
        SamplePoint expected = map.imaged(sent);
        return measured.plus(-expected.xUm(), -expected.yUm(), -expected.zUm());
    }
}
