package org.holostim.controller.cli;

import java.util.Objects;
import picocli.CommandLine;

/** The build writes the version into the jar. */
final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
        return new String[] {
            "holostim "
                    + Objects.requireNonNullElse(
                            Version.class.getPackage().getImplementationVersion(), "(not from a jar)")
        };
    }
}
