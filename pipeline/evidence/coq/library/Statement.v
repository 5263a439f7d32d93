Require Export Reals QArith Qreals Qround List Bool Classical_Prop Lia Lra.
Export ListNotations.
Open Scope R_scope.

Definition minimal (f : R) (p : R -> R) : Prop :=
  (forall x, p (x + 1) = p x) /\ p 0 = 0 /\ (forall x, 0 <= p x) /\
  (forall x y, p (x + y) <= p x + p y) /\ (forall x, p x + p (f - x) = 1).

Definition extreme (f : R) (p : R -> R) : Prop :=
  minimal f p /\
  forall a b, minimal f a -> minimal f b -> (forall x, 2 * p x = a x + b x) -> forall x, a x = b x.

(* A row of a table is (breakpoint, left limit, value, right limit), and the breakpoints rise from 0 to 1.
   Between two breakpoints, the function is the line from the right limit at one to the left limit at the next.
   Q2R reads a fraction as a real number, and frac_part x is x modulo 1. *)
Fixpoint interpolate (rows : list (Q * Q * Q * Q)) (x : R) : R :=
  match rows with
  | (a, _, value, from) :: ((b, to, _, _) :: _) as rest =>
      if Req_EM_T x (Q2R a) then Q2R value
      else if Rlt_dec x (Q2R b) then Q2R from + (Q2R to - Q2R from) * (x - Q2R a) / (Q2R b - Q2R a)
      else interpolate rest x
  | _ => 0
  end.

Definition function_of (rows : list (Q * Q * Q * Q)) (x : R) : R := interpolate rows (frac_part x).
