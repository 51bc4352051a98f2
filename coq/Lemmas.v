(** * What a replayed proof may use

    A proof names these as [Lemmas.Quotient] and so on, without importing them,
    so that no name of a program or of another library gets in their way. *)

From ImpExc Require Import Formulas.
From ImpExc Require LemmasLogic LemmasArithmetic LemmasArrays LemmasResidues LemmasPrimes.

Include LemmasLogic.
Include LemmasArithmetic.
Include LemmasArrays.
Include LemmasResidues.
