package org.holostim.twin.release;

import static java.util.stream.Collectors.joining;

import java.lang.classfile.AttributedElement;
import java.lang.classfile.Attributes;
import java.lang.classfile.FieldModel;
import java.lang.classfile.MethodModel;
import java.lang.classfile.MethodSignature;
import java.lang.classfile.Signature;
import java.lang.classfile.Signature.TypeArg;
import java.lang.classfile.attribute.SignatureAttribute;
import java.lang.constant.ClassDesc;
import java.lang.reflect.AccessFlag;
import java.util.List;
import java.util.stream.Stream;

/** Spells a class file's signatures much as Java does, with their generics. */
final class Spelling {
    private Spelling() {}

    /** A constant has its value, since that is compiled into its users. */
    static String field(FieldModel field) {
        return (field.flags().has(AccessFlag.STATIC) ? "static " : "")
                + type(field, field.fieldTypeSymbol()) + " " + field.fieldName()
                + field.findAttribute(Attributes.constantValue())
                        .map(value -> " = "
                                + value.constant().constantValue().toString().replace("\n", "\\n"))
                        .orElse("");
    }

    static String method(MethodModel method) {
        MethodSignature signature = method.findAttribute(Attributes.signature())
                .map(SignatureAttribute::asMethodSignature)
                .orElseGet(() -> MethodSignature.of(method.methodTypeSymbol()));
        String thrown = method.findAttribute(Attributes.exceptions()).stream()
                .flatMap(attribute -> attribute.exceptions().stream())
                .map(exception -> name(exception.asInternalName()))
                .sorted()
                .collect(joining(", "));
        return (method.flags().has(AccessFlag.STATIC) ? "static " : "")
                + (typeParameters(signature.typeParameters()) + " ").stripLeading()
                + (method.methodName().equalsString("<init>")
                        ? "new"
                        : type(signature.result()) + " " + method.methodName())
                + signature.arguments().stream().map(Spelling::type).collect(joining(", ", "(", ")"))
                + (thrown.isEmpty() ? "" : " throws " + thrown);
    }

    static String typeParameters(List<Signature.TypeParam> parameters) {
        return angled(parameters.stream()
                .map(parameter -> parameter.identifier() + " extends "
                        + Stream.concat(parameter.classBound().stream(), parameter.interfaceBounds().stream())
                                .map(Spelling::type)
                                .collect(joining(" & "))));
    }

    /** The type of a field or of a record's component. */
    static String type(AttributedElement element, ClassDesc erased) {
        return type(element.findAttribute(Attributes.signature())
                .map(SignatureAttribute::asTypeSignature)
                .orElseGet(() -> Signature.of(erased)));
    }

    static String type(Signature type) {
        return switch (type) {
            case Signature.BaseTypeSig base ->
                ClassDesc.ofDescriptor(base.signatureString()).displayName();
            case Signature.ArrayTypeSig array -> type(array.componentSignature()) + "[]";
            case Signature.TypeVarSig variable -> variable.identifier();
            case Signature.ClassTypeSig named ->
                named.outerType().map(outer -> type(outer) + "$").orElse("")
                        + name(named.className())
                        + angled(named.typeArgs().stream().map(Spelling::argument));
        };
    }

    private static String argument(TypeArg argument) {
        if (!(argument instanceof TypeArg.Bounded bounded)) {
            return "?";
        }
        String wildcard = switch (bounded.wildcardIndicator()) {
            case NONE -> "";
            case EXTENDS -> "? extends ";
            case SUPER -> "? super ";
        };
        return wildcard + type(bounded.boundType());
    }

    private static String angled(Stream<String> parts) {
        String list = parts.collect(joining(", "));
        return list.isEmpty() ? "" : "<" + list + ">";
    }

    /** The two commonest prefixes are left out, to keep the lines readable. */
    static String name(String internalName) {
        return internalName.replace('/', '.').replaceFirst("^(java\\.lang|org\\.holostim)\\.", "");
    }
}
