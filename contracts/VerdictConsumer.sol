// SPDX-License-Identifier: MIT
// Solidity does not find an inherited enum or error under the heir's name. So the types stay in VerdictConsumer, where
// released code looks for them, and its base shares this file in order to use them.
// solhint-disable one-contract-per-file
pragma solidity ^0.8.20;

import {Ownable, Ownable2Step} from "@openzeppelin/contracts/access/Ownable2Step.sol";
import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";

/// @title Checks verdicts that an Agent Trust Registry server has signed
/// @notice Extend it on any chain. It needs no registry there, and trusts the signer instead. It has no owner: call
/// `_setVerdictSigner` and `_setMaxVerdictAge` under your own access control.
abstract contract VerdictVerifier {
    // The domain names no contract, so OpenZeppelin's EIP712 does not fit.
    bytes32 private constant DOMAIN_TYPEHASH = keccak256("EIP712Domain(string name,string version,uint256 chainId)");
    bytes32 private constant NAME_HASH = keccak256("Agent Trust Registry Verdict");
    bytes32 private constant VERSION_HASH = keccak256("1");
    bytes32 private constant VERDICT_TYPEHASH = keccak256(
        "Verdict(bytes32 subject,uint8 level,uint8 score,uint16 reliabilityLow,uint48 issuedAt,uint48 expiresAt)"
    );

    address public verdictSigner;
    /// @notice The most seconds since its issue that a verdict is taken for. Its own expiry holds too.
    uint48 public maxVerdictAge;

    event VerdictSignerChanged(address indexed signer);
    event MaxVerdictAgeChanged(uint48 maxAge);

    /// @param subject `walletSubject` or `agentSubject` of whom the call is about.
    modifier withVerdict(
        bytes32 subject,
        VerdictConsumer.Level least,
        VerdictConsumer.Verdict calldata verdict,
        bytes calldata signature
    ) {
        _checkVerdict(subject, least, verdict, signature);
        _;
    }

    constructor(address signer, uint48 maxAge) {
        _setVerdictSigner(signer);
        _setMaxVerdictAge(maxAge);
    }

    function walletSubject(address wallet) public pure returns (bytes32) {
        return bytes32(uint256(uint160(wallet)));
    }

    /// @param agentId In its canonical form, as the API gives it.
    function agentSubject(string memory agentId) public pure returns (bytes32) {
        return keccak256(bytes(agentId));
    }

    /// @dev Ends all verdicts of the old signer at once. With the zero address, none is taken.
    function _setVerdictSigner(address signer) internal {
        verdictSigner = signer;
        emit VerdictSignerChanged(signer);
    }

    function _setMaxVerdictAge(uint48 maxAge) internal {
        maxVerdictAge = maxAge;
        emit MaxVerdictAgeChanged(maxAge);
    }

    /// @dev How far ahead of the chain a verdict may be dated, since a chain's clock stands still between blocks.
    function _maxVerdictSkew() internal view virtual returns (uint256) {
        return 15 minutes;
    }

    function _checkVerdict(
        bytes32 subject,
        VerdictConsumer.Level least,
        VerdictConsumer.Verdict calldata verdict,
        bytes calldata signature
    ) internal view {
        // OpenZeppelin's helper for this digest does not compile for an EVM before Cancun.
        bytes32 domain = keccak256(abi.encode(DOMAIN_TYPEHASH, NAME_HASH, VERSION_HASH, block.chainid));
        bytes32 digest = keccak256(
            abi.encodePacked("\x19\x01", domain, keccak256(abi.encode(VERDICT_TYPEHASH, verdict)))
        );
        if (ECDSA.recover(digest, signature) != verdictSigner) revert VerdictConsumer.VerdictNotSigned();
        if (verdict.subject != subject) revert VerdictConsumer.VerdictOfAnother(verdict.subject, subject);

        if (verdict.issuedAt > block.timestamp + _maxVerdictSkew())
            revert VerdictConsumer.VerdictFromTheFuture(verdict.issuedAt);
        uint256 end = uint256(verdict.issuedAt) + maxVerdictAge;
        if (verdict.expiresAt < end) end = verdict.expiresAt;
        if (block.timestamp > end) revert VerdictConsumer.VerdictExpired(end);
        if (verdict.level < least) revert VerdictConsumer.VerdictTooLow(verdict.level, least);
    }
}

/// @title A `VerdictVerifier` whose owner can change the signer and the age
abstract contract VerdictConsumer is Ownable2Step, VerdictVerifier {
    enum Level {
        Barred,
        Poor,
        Caution,
        Unknown,
        Fair,
        Good
    }

    /// @dev The `message` of the API's `signed.typedData`. `reliabilityLow` is in ten-thousandths.
    struct Verdict {
        bytes32 subject;
        Level level;
        uint8 score;
        uint16 reliabilityLow;
        uint48 issuedAt;
        uint48 expiresAt;
    }

    /// @notice It was altered, or signed for another chain or by another key.
    error VerdictNotSigned();
    error VerdictOfAnother(bytes32 subject, bytes32 wanted);
    error VerdictFromTheFuture(uint256 issuedAt);
    error VerdictExpired(uint256 since);
    error VerdictTooLow(Level level, Level wanted);
    /// @notice With no owner, a signer whose key leaks could never be replaced.
    error VerdictSignerNeedsOwner();

    constructor(
        address initialOwner,
        address signer,
        uint48 maxAge
    ) Ownable(initialOwner) VerdictVerifier(signer, maxAge) {}

    /// @notice Ends all verdicts of the old signer at once. With the zero address, none is taken.
    function setVerdictSigner(address signer) external onlyOwner {
        _setVerdictSigner(signer);
    }

    function setMaxVerdictAge(uint48 maxAge) external virtual onlyOwner {
        _setMaxVerdictAge(maxAge);
    }

    /// @notice Refused while there is a signer.
    function renounceOwnership() public virtual override onlyOwner {
        if (verdictSigner != address(0)) revert VerdictSignerNeedsOwner();
        super.renounceOwnership();
    }
}
